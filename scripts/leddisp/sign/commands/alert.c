// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * leddisp alert: a text over the whole display, for a while
 *
 * It blinks by writing a blank, and not through the brightness. So all that it
 * shows has a time limit, and goes even if this program is killed.
 */

#include <stdlib.h>
#include <string.h>

#include "base/commands/commands.h"
#include "base/share.h"
#include "base/signals.h"
#include "sign/push.h"
#include "sign/sign.h"

#define LIT_NS		(450 * NS_PER_MS)
#define DARK_NS		(250 * NS_PER_MS)

/* A text that scrolls would start anew at each blink, so only its beginning blinks, so often */
#define FIRST_BLINKS	3

/* Time to read the first word of an alert that scrolls */
#define PAUSE_MS	500

/* How long it waits for a display or a zone that is being made anew */
#define PATIENCE_NS	(3 * NS_PER_S)

/* An alert that stands for ever scrolls again when its end has stood this long */
#define REPEAT_NS	(2 * NS_PER_S)

/* The driver ends a text this long after the program should have */
#define BACKSTOP_NS	(200 * NS_PER_MS)

struct alert {
	const char *text;
	int64_t left;		/* How long it has still to stand, or NEVER */
	bool blink;
	struct look look;
	int signals;
	struct share share;
};

/* Sleeps until @deadline at the latest. A signal or a dismissal ends the program here. */
static void sleep_once(struct alert *alert, int64_t deadline)
{
	struct pollfd fds[] = { [1] = { alert->signals, POLLIN, 0 } };
	struct share *share = &alert->share;

	if (share_sleep(share, deadline, fds, ARRAY_SIZE(fds))) {
		share_leave(share);
		signal_deliver(signals_read(alert->signals));
	}
	if (!share->ours && claim_exists(share->claim.fd, RANK_QUEUE, now_ns())) {
		share_leave(share);
		exit(0);
	}
}

static void await_display(struct alert *alert)
{
	struct share *share = &alert->share;
	int64_t seen = now_ns();

	while (!share->ours) {
		sleep_once(alert, NEVER);
		if (!share_is_away(share))
			seen = now_ns();
		else if (now_ns() > seen + PATIENCE_NS)
			errx(1, "%s has gone away", share->name);
	}
}

/* Returns whether the text still shows */
static bool wait_until(struct alert *alert, int64_t deadline)
{
	alert->share.limit = deadline == NEVER ? NEVER : deadline + BACKSTOP_NS;
	while (*alert->share.text && now_ns() < deadline)
		sleep_once(alert, deadline);
	alert->share.limit = NEVER;

	return *alert->share.text;
}

static bool flash(struct alert *alert, const char *text, int64_t ns)
{
	return share_show(&alert->share, text, &alert->look, NEVER) &&
	       wait_until(alert, now_ns() + ns);
}

/* Leaves the last of the time for the text to stand. Returns false if it was replaced. */
static bool blink(struct alert *alert)
{
	bool too_long = false;

	for (int i = 0; too_long ? i < FIRST_BLINKS : alert->left > 3 * LIT_NS / 2 + DARK_NS; i++) {
		int64_t start = now_ns();

		if (!flash(alert, alert->text, LIT_NS))
			return false;
		too_long = alert->share.motion.too_long;
		if (!flash(alert, " ", DARK_NS))
			return false;
		if (!too_long && alert->left != NEVER)
			alert->left -= earlier(now_ns() - start, alert->left - NS_PER_MS);
	}

	return true;
}

static void show(struct alert *alert)
{
	struct share *share = &alert->share;
	int64_t end;

	if ((alert->blink && !blink(alert)) || !share_show(share, alert->text, &alert->look, NEVER))
		return;

	while (share->moving)
		sleep_once(alert, NEVER);
	if (!*share->text)
		return;

	if (alert->left == NEVER) {
		if (!share->motion.passed)
			wait_until(alert, share->motion.too_long ? now_ns() + REPEAT_NS : NEVER);
		return;
	}

	end = share->motion.rested + (share->motion.passed ? 0 : alert->left);
	wait_until(alert, end);
	alert->left = end - now_ns();
}

/* A zone NAME-alert that has a file gives the alerts its place and its settings */
static void choose_look(struct alert *alert, struct display *display)
{
	char font[SYSFS_LINE];

	alert->look.change = alert->blink ? CHANGE_CUT : CHANGE_ENTER;
	if (alert_zone_find(display))
		return;

	alert->look.align = "center";
	alert->look.pause_ms = PAUSE_MS;
	sysfs_line(DISPLAYS, display->name, "font", font);
	if (!strcmp(font, "default") || !strcmp(font, "narrow"))
		alert->look.font = "default,narrow";
}

static struct {
	const char *time;
	bool blink, wake, dismiss;
} given;

static int end_alerts(const char *text)
{
	struct error error;

	if (*text || given.time || given.blink || given.wake)
		usage_error("--dismiss takes only a display, after -d");

	return alerts_dismiss(display_option, &error) ? !!error_print(&error) : 0;
}

static int cmd_alert(char **words)
{
	char *text = words_join(words);
	struct alert alert = { .text = text, .blink = given.blink };
	struct display *display;
	struct error error;

	if (given.dismiss)
		return end_alerts(text);

	if (!*text)
		usage_error("alert needs a text");

	/* Here the key is an option */
	if (alert_check("-", given.time, &alert.left, &error))
		errx(EXIT_USAGE, "--%s", error.text);
	if (alert_check(text, given.time, &alert.left, &error))
		die(&error);
	for (char *end; (end = strpbrk(text, "\r\n"));)
		*end = ' ';

	alert.signals = signals_open(SIGNALS_END | SIGNAL(SIGTSTP));
	alert.look.wake = given.wake;
	display = command_display();
	choose_look(&alert, display);
	if (share_open(&alert.share, display->name, LAYER_ALERT, RANK_PROGRAM, &error))
		die(&error);

	/* After a newer alert this one goes on. A plain write to its layer dismisses it. */
	do {
		await_display(&alert);
		show(&alert);
	} while (!alert.share.overwritten && alert.left >= NS_PER_MS);
	share_leave(&alert.share);

	if (alert.share.write_errno && !alert.share.font_refused)
		die_of_display(display->name, CLAIM_FILE, alert.share.write_errno);

	return 0;
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_TEXT(0, "for", "TIME", &given.time,
		    "how long it stands, or never; default 5s"),
	OPTION_FLAG(0, "blink", &given.blink, "blink it"),
	OPTION_FLAG(0, "wake", &given.wake, "light a display that is off, for the alert's time"),
	OPTION_FLAG(0, "dismiss", &given.dismiss, "end the display's alerts"),
	{ }
};

const struct command alert_command = {
	.name = "alert",
	.arguments = "[OPTION]... TEXT...",
	.summary = "show the text over the display and its zones, for a while",
	.options = options,
	.takes_text = true,
	.run = cmd_alert,
};
