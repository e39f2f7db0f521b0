/* SPDX-License-Identifier: GPL-2.0 */
/* Where readings and dashes go: to the output of "read", or to the decoder of "attach" */
#ifndef OUTLET_H
#define OUTLET_H

#include "base/readings.h"
#include "ports.h"

/* Times are in milliseconds */
struct outlet {
	int fd;
	const struct port *decoder;	/* That of the pty whose master is @fd, or NULL */
	bool json;

	int stop;			/* It is readable once a signal to end has come */
	bool timed;			/* Each reading gets the time */
	const struct source *source;

	/* The rest starts as zeros */
	int error;			/* The errno of a write that failed */
	bool showing;			/* A reading came last, and not dashes */
	uint64_t renewed;		/* When the decoder last heard from us */
	char line[MAX_READING_LINE];	/* The last one */
	char lines[MAX_READING_LINE];
	size_t line_len, len;
};

void outlet_reading(struct outlet *outlet, const char *text, const struct scale_status *status);
void outlet_dashes(struct outlet *outlet, const char *reason);

/* Takes a reading that has its time already. This is not for a decoder. */
void outlet_print(struct outlet *outlet, const struct reading *reading);

/* Passes on what has gathered. Returns when it must be called again, or RULE_NEVER. */
uint64_t outlet_flush(struct outlet *outlet, uint64_t now);

#endif /* OUTLET_H */
