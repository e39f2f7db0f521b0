// SPDX-License-Identifier: GPL-2.0
/*
 * Writes readings as lines. A decoder shows each only on a short lease, which is its stale_ms.
 * That is renewed while the reading is valid, so a tool that is stopped leaves dashes.
 */

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "outlet.h"

#define LEASE_MS	RULE_LEAST_MS
#define RENEW_MS	RULE_PAUSE_MS

static unsigned int lease_ms(const struct outlet *outlet)
{
	unsigned int stale_ms = outlet->source->rule.stale_ms;

	return stale_ms && stale_ms < LEASE_MS ? stale_ms : LEASE_MS;
}

static void set_lease(struct outlet *outlet, unsigned int ms)
{
	outlet->error = sysfs_put(PORTS, outlet->decoder->name, "stale_ms", formatted("%u", ms)) ?:
			outlet->error;
}

/* A reader that has stalled must not keep a signal from ending the command */
static bool has_room(const struct outlet *outlet)
{
	struct pollfd fds[] = { { outlet->fd, POLLOUT, 0 }, { outlet->stop, POLLIN, 0 } };

	poll(fds, ARRAY_SIZE(fds), -1);

	return fds[0].revents;
}

static void write_lines(struct outlet *outlet)
{
	if (outlet->len && (outlet->decoder || has_room(outlet)) &&
	    write(outlet->fd, outlet->lines, outlet->len) < 0)
		outlet->error = errno;
	outlet->len = 0;
}

static void put_line(struct outlet *outlet)
{
	if (outlet->len + outlet->line_len > sizeof(outlet->lines))
		write_lines(outlet);
	memcpy(outlet->lines + outlet->len, outlet->line, outlet->line_len);
	outlet->len += outlet->line_len;
}

void outlet_print(struct outlet *outlet, const struct reading *reading)
{
	outlet->line_len = reading_print(reading, outlet->json, outlet->line);
	put_line(outlet);
}

/* As the port's file "relay" asks for it */
static void put_relayed(struct outlet *outlet, const struct reading *reading)
{
	char *at = stpcpy(stpcpy(outlet->line, reading->status), "\t");

	at = stpcpy(stpcpy(at, reading->unit), "\t");

	/* If a text has an end of its own, it may hold bytes that would end the decoder's line */
	for (const char *from = reading->text; *from; from++)
		*at++ = *from < ' ' && strchr("\r\n\2\3", *from) ? ' ' : *from;
	*at++ = '\n';

	outlet->line_len = at - outlet->line;
	put_line(outlet);
}

static void put(struct outlet *outlet, struct reading *reading)
{
	if (outlet->decoder) {
		put_relayed(outlet, reading);
		return;
	}

	if (outlet->timed)
		reading->time_ms = clock_read(CLOCK_BOOTTIME) / NS_PER_MS;
	outlet_print(outlet, reading);
}

void outlet_reading(struct outlet *outlet, const char *text, const struct scale_status *status)
{
	char letters[3] = "", *at = letters;

	if (status->net)
		*at++ = status->net == TOLD_YES ? STATUS_NET : STATUS_GROSS;
	if (status->motion)
		*at = status->motion == TOLD_YES ? STATUS_MOTION : STATUS_STEADY;

	if (outlet->decoder && !outlet->showing)
		set_lease(outlet, outlet->source->is_message ? 0 : lease_ms(outlet));
	put(outlet, &(struct reading){ 0, letters, status->unit, text });
	outlet->showing = true;
}

void outlet_dashes(struct outlet *outlet, const char *reason)
{
	put(outlet, DASHES_FOR(reason));
	outlet->showing = false;
}

uint64_t outlet_flush(struct outlet *outlet, uint64_t now)
{
	bool renews = outlet->decoder && outlet->showing && !outlet->source->is_message;

	if (renews && !outlet->len && now >= outlet->renewed + RENEW_MS) {
		set_lease(outlet, lease_ms(outlet));

		/* This process was held up, and the lease has run out under a valid reading */
		if (now + RENEW_MS / 2 >= outlet->renewed + LEASE_MS)
			put_line(outlet);
		outlet->renewed = now;
	}
	if (outlet->len)
		outlet->renewed = now;
	write_lines(outlet);

	return renews ? outlet->renewed + RENEW_MS : RULE_NEVER;
}
