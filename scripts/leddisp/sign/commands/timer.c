// SPDX-License-Identifier: GPL-2.0-or-later
/* leddisp timer: a countdown, or a stopwatch */

#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/commands/commands.h"
#include "base/share.h"
#include "sign/events.h"
#include "sign/timers.h"

#define NS_PER_TENTH	(NS_PER_S / 10)

/* How long the last value stays after the program has ended */
#define RESULT_NS	(4 * NS_PER_S)

enum { FD_SHARE = EVENTS_FDS, FD_KEYS, FD_COUNT };

struct timer {
	int64_t length;			/* 0 for a stopwatch */
	int64_t unit;			/* A second, or a tenth of one */
	int64_t start;			/* Each pause moves it on */
	int64_t paused_at;		/* 0 while it runs */

	struct share share;
	enum timer_form form;		/* The fullest that fits */
	int64_t tenths;			/* The value that shows */
	char full[TIMER_TEXT];		/* The same in its fullest form */
	bool told_too_long;

	bool has_keys;
	struct termios terminal;	/* As it was, while @has_keys */
};

static int64_t elapsed(const struct timer *timer, int64_t now)
{
	return (timer->paused_at ?: now) - timer->start;
}

static void toggle_pause(struct timer *timer, int64_t now)
{
	timer->start = now - elapsed(timer, now);
	timer->paused_at = timer->paused_at ? 0 : now;
}

/* A countdown rounds up, so that it reaches zero just as it ends */
static int64_t tenths_shown(const struct timer *timer, int64_t now)
{
	int64_t ns = elapsed(timer, now);

	if (timer->length)
		ns = timer->length - earlier(ns, timer->length) + timer->unit - 1;

	return ns / timer->unit * timer->unit / NS_PER_TENTH;
}

static int64_t next_change(const struct timer *timer, int64_t now)
{
	int64_t ns = elapsed(timer, now);

	if (timer->paused_at)
		return NEVER;
	if (timer->length)
		return now + (timer->length - ns - 1) % timer->unit + 1;

	return now + timer->unit - ns % timer->unit;
}

/* When the value gains or loses a digit, the forms are tried in turn until one fits */
static void show(struct timer *timer, int64_t tenths, int64_t due)
{
	enum timer_form fullest = timer->unit == NS_PER_S ? FORM_SECONDS : FORM_TENTHS;
	struct share *share = &timer->share;
	char text[TIMER_TEXT];
	bool refit, whole;

	timer_text(tenths, timer->form, text);
	refit = strlen(text) != strlen(share->text);
	timer_text(tenths, fullest, text);
	refit |= strlen(text) != strlen(timer->full);
	memcpy(timer->full, text, sizeof(text));

	for (timer->form = refit ? fullest : timer->form;; timer->form++) {
		const struct look look = {
			.change = refit || timer->form < FORM_SECONDS ? CHANGE_CUT : CHANGE_WITHIN,
			.must_fit = timer->form != FORM_LARGEST,
			.passes = true,
		};

		timer_text(tenths, timer->form, text);
		if (share_show(share, text, &look, due))
			break;
		if (!share->ours)
			return;
		refit = true;
	}
	timer->tenths = tenths;

	/* To drop a leading zero, or to write the hours as minutes, loses nothing */
	whole = timer->form == fullest || timer->form == FORM_SHORT_TENTHS ||
		(fullest == FORM_SECONDS && !strpbrk(text, "hm"));
	if (!whole && !timer->told_too_long) {
		timer->told_too_long = true;
		warnx("%s does not fit %s%s%s%s", timer->full, share->name,
		      share->motion.too_long ? "" : ", so it shows as ",
		      share->motion.too_long ? "" : text,
		      share_may_narrow(share) ? ". Try 'leddisp set font=default,narrow'" : "");
	}
}

/* Returns when it is next due */
static int64_t update(struct timer *timer, int64_t now)
{
	int64_t tenths = tenths_shown(timer, now), next = next_change(timer, now);
	const struct motion *motion = &timer->share.motion;

	/* A value that fits in no form passes whole, again and again */
	if (!motion->busy && (!*timer->share.text || motion->passed || tenths != timer->tenths))
		show(timer, tenths, next);

	return next;
}

/* A job in the background would be stopped for touching the terminal */
static void take_keys(struct timer *timer)
{
	struct termios raw;

	if (tcgetpgrp(STDIN_FILENO) != getpgrp() || tcgetattr(STDIN_FILENO, &raw)) {
		timer->has_keys = false;
		return;
	}

	if (!timer->has_keys)
		timer->terminal = raw;
	raw.c_lflag &= ~(ICANON | ECHO);
	raw.c_cc[VMIN] = 1;
	timer->has_keys = !tcsetattr(STDIN_FILENO, TCSANOW, &raw);
}

static void release_keys(struct timer *timer)
{
	if (timer->has_keys)
		tcsetattr(STDIN_FILENO, TCSANOW, &timer->terminal);
	timer->has_keys = false;
}

/* Each key stands for a signal. Returns its number, or 0. */
static int read_key(struct timer *timer)
{
	char key = 0;

	if (read(STDIN_FILENO, &key, 1) != 1)
		release_keys(timer);
	if (key == ' ')
		return SIGUSR1;

	return key == '\n' && !timer->length ? SIGINT : 0;
}

/* Returns the number of the signal that has ended it, or 0 at the end of a countdown */
static int count(struct timer *timer, const struct events *events)
{
	struct pollfd fds[FD_COUNT] = { };
	struct share *share = &timer->share;

	for (;;) {
		struct moment now = moment_steady();
		int64_t due = NEVER, wake;
		int number;

		if (timer->length && elapsed(timer, now.steady) >= timer->length)
			return 0;
		if (share_update(share, now.steady, fds[FD_SHARE].revents))
			due = update(timer, now.steady);

		wake = earlier(due, share_promise(share, now.steady, due, &fds[FD_SHARE]));
		if (timer->length && !timer->paused_at)
			wake = earlier(wake, timer->start + timer->length);
		fds[FD_KEYS] = (struct pollfd){ timer->has_keys ? STDIN_FILENO : -1, POLLIN, 0 };
		number = events_wait(events, &now, wake, fds, FD_COUNT);
		if (!number && fds[FD_KEYS].revents)
			number = read_key(timer);

		if (number == SIGUSR1) {
			toggle_pause(timer, now_ns());
		} else if (number == SIGTSTP) {
			share_leave(share);
			release_keys(timer);
			signal_deliver(number);
			take_keys(timer);
		} else if (number == SIGCONT) {
			take_keys(timer);
		} else if (number) {
			return number;
		}
	}
}

static int conclude(struct timer *timer, int ending)
{
	char text[TIMER_TEXT];
	int64_t now = now_ns(), tenths = tenths_shown(timer, now);

	release_keys(timer);
	if (timer->length && ending) {
		share_leave(&timer->share);
		signal_deliver(ending);
		return 1;
	}

	timer->share.limit = now + RESULT_NS;
	if (share_update(&timer->share, now, false))
		show(timer, tenths, NEVER);
	if (!timer->length) {
		timer_text(tenths, timer->unit == NS_PER_S ? FORM_SECONDS : FORM_TENTHS, text);
		puts(text);
	}

	return 0;
}

static struct {
	bool tenths;
} given;

static int cmd_timer(char **words)
{
	struct timer timer = { .unit = given.tenths ? NS_PER_TENTH : NS_PER_S, .start = now_ns() };
	const char *display;
	struct events events;
	struct error error;

	if (*words && words[1])
		usage_error("timer takes one time, such as 1h30min");

	if (*words && timer_parse(*words, &timer.length, &error))
		die(&error);

	events = events_open(SIGNAL(SIGUSR1));
	display = command_display()->name;
	if (timer_check_display(display, &error) ||
	    share_open(&timer.share, display, LAYER_TEXT, RANK_PROGRAM, &error))
		die(&error);

	take_keys(&timer);

	return conclude(&timer, count(&timer, &events));
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_FLAG(0, "tenths", &given.tenths, "show tenths of a second"),
	{ }
};

const struct command timer_command = {
	.name = "timer",
	.arguments = "[OPTION]... [TIME]",
	.summary = "count down from TIME, or up until Enter; the space bar pauses",
	.options = options,
	.run = cmd_timer,
};
