// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an alert may be, where it shows, and how all of them are ended.
 *
 * No alert claims its layer in RANK_QUEUE. So such a claim tells each alert to end, also one that
 * waits behind a newer one.
 */

#include <string.h>
#include <unistd.h>

#include "base/share.h"
#include "push.h"
#include "sign.h"

#define DEFAULT_NS	(5 * NS_PER_S)
#define PATIENCE_NS	NS_PER_S

int alert_check(const char *text, const char *time, int64_t *ns, struct error *error)
{
	*ns = time ? NEVER : DEFAULT_NS;
	if (time && strcasecmp(time, "never") &&
	    (!duration_parse(time, ns) || !*ns || *ns > MAX_MS * NS_PER_MS))
		return fail_usage(error, "for takes 1ms to 1h, such as 10s, or never, not '%s'",
				  time);
	if (!*text)
		return fail_usage(error, "an alert needs a text");
	if (strlen(text) > MAX_MESSAGE)
		return fail_usage(error, "an alert has at most %u bytes", MAX_MESSAGE);

	return is_utf8(text, strlen(text)) ? 0 : fail_not_utf8(error, NULL);
}

bool alert_zone_find(struct display *display)
{
	const char *zone = formatted("%s-alert", display->name);
	struct error unused;

	return zone_of(zone, NULL) && !access(formatted(DISPLAY_FILES "/%s.conf", zone), F_OK) &&
	       !display_load(display, zone, &unused);
}

int alerts_dismiss(const char *name, struct error *error)
{
	int64_t end = now_ns() + PATIENCE_NS;
	struct display display;
	struct share share;

	if (display_find(&display, name, error)) {
		error->status = PUSH_MISSING;
		return -1;
	}
	alert_zone_find(&display);
	if (share_open(&share, display.name, LAYER_ALERT, RANK_QUEUE, error))
		return -1;

	/* This wakes the alerts. After an error of the bus, the driver tries again by itself. */
	sysfs_put(DISPLAYS, share.folder, "message", "\n");
	while (claim_exists(share.claim.fd, RANK_PROGRAM, now_ns()) && now_ns() < end)
		usleep(2000);
	share_close(&share);

	return 0;
}
