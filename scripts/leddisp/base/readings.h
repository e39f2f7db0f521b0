/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An instrument's readings, as the file "readings" of a port has them and as they are printed */
#ifndef READINGS_H
#define READINGS_H

#include "base.h"

#define MAX_READINGS_FILE	4096
/* Room for a reading as JSON, if every byte of it needs an escape */
#define MAX_READING_LINE	2048

/* The letters of a status. What a format does not tell has none. */
#define STATUS_NET	'N'
#define STATUS_GROSS	'G'
#define STATUS_MOTION	'U'
#define STATUS_STEADY	'S'
#define STATUS_DASHES	'-'

struct reading {
	int64_t time_ms;	/* Since the boot, or 0 if it has no time */
	const char *status;
	const char *unit;	/* It may be empty */
	const char *text;	/* The value, or the reason for dashes */
};

#define DASHES_FOR(reason)	(&(struct reading){ 0, (char[]){ STATUS_DASHES, 0 }, "", reason })

/* Writes the value or "-", or with @json an object, and a newline. Returns the length. */
size_t reading_print(const struct reading *reading, bool json, char line[MAX_READING_LINE]);

/* What a port's file "readings" held at one moment */
struct readings {
	uint64_t count;		/* How many the port has had in all */
	unsigned int kept;	/* How many of those readings_next() has yet to give */
	char *at, *end;
	char text[MAX_READINGS_FILE];
};

/* Reads the open file from its start. Returns false once the port has gone. */
bool readings_load(struct readings *readings, int fd);

/* Gives the oldest that is left, which points into @readings. Returns false if there is none. */
bool readings_next(struct readings *readings, struct reading *reading);

/*
 * These open the file of the port that has the readings of the serial port @tty, or of the one that
 * shows them on @display. They return -1 if there is none. Plain text counts only with @text_too.
 */
int readings_open_tty(const char *tty);
int readings_open_display(const char *display, bool text_too);

#endif /* READINGS_H */
