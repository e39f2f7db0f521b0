// SPDX-License-Identifier: GPL-2.0
/* leddisp say: each line takes its turn at the display, and is seen whole */

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/commands/commands.h"
#include "base/share.h"
#include "base/signals.h"
#include "displays/lines/lines.h"

#define DEFAULT_HOLD_MS	1500

/* With --hold 0, a line that fits must not be repeated as fast as the CPU can */
#define MIN_REPEAT_MS	100

static struct {
	const char *hold;
	bool latest, repeat;
} given;

struct say {
	struct share share;
	int signals;
	unsigned int hold_ms;
	struct lines lines;
	char kept[LINES_BUFFER];	/* The messages to repeat, each with its NUL */
	size_t kept_len;
	bool kept_all;
};

/* With @until_input, new input wakes it too. A fatal signal clears a moving text. */
static void sleep_once(struct say *say, int64_t deadline, bool until_input)
{
	struct pollfd fds[] = {
		[1] = { say->signals, POLLIN, 0 },
		{ until_input && !say->lines.ended ? say->lines.fd : -1, POLLIN, 0 },
	};
	struct share *share = &say->share;

	share_sleep(share, deadline, fds, ARRAY_SIZE(fds));
	if (fds[1].revents) {
		if (share->moving)
			share_clear(share);
		signal_deliver(signals_read(say->signals));
	}
	if (share_is_away(share))
		errx(1, "%s has gone away", share->name);
}

static void await_turn(struct say *say)
{
	do
		sleep_once(say, say->share.ours ? 0 : NEVER, false);
	while (!say->share.ours);
}

/* Returns whether the text has had its time, or has been replaced for good */
static bool show_once(struct say *say, const char *text, bool until_input)
{
	static const struct look lasting = { .lasting = true };
	int64_t hold = say->hold_ms * NS_PER_MS;
	struct share *share = &say->share;

	if (!share_show(share, text, &lasting, NEVER))
		return false;
	if (share->write_errno)
		die_of_display(share->name, CLAIM_FILE, share->write_errno);

	share_update(share, now_ns(), true);
	while (*share->text && !share->motion.passed) {
		int64_t end = share->moving ? NEVER : share->motion.rested + hold;

		if (now_ns() >= end || (until_input && lines_ready(&say->lines)))
			return true;
		sleep_once(say, end, until_input);
	}

	return !*text || share->motion.passed || share->overwritten;
}

static void show(struct say *say, const char *text, bool until_input)
{
	while (!show_once(say, text, until_input))
		await_turn(say);
}

static void keep(struct say *say, const char *text, bool first)
{
	size_t size = strlen(text) + 1;

	if (first) {
		say->kept_len = 0;
		say->kept_all = true;
	}
	if (!*text || !say->kept_all)
		return;

	if (say->kept_len + size > sizeof(say->kept)) {
		warnx("a line is over %u KiB, so only its start is repeated", LINES_BUFFER / 1024);
		say->kept_all = false;
		return;
	}
	memcpy(say->kept + say->kept_len, text, size);
	say->kept_len += size;
}

static void say_next(struct say *say)
{
	bool first = !say->lines.in_line;
	char text[MAX_MESSAGE + 1];

	await_turn(say);
	if (given.latest)
		lines_skip(&say->lines);
	text[lines_take(&say->lines, text)] = '\0';

	if (given.repeat)
		keep(say, text, first);
	/* A part of a long line that is all blanks must not clear the part before it */
	if (first || *text)
		show(say, text, false);
}

/* The line has been seen whole, so a new one need not wait for its end */
static void say_again(struct say *say)
{
	int64_t end = now_ns() + MIN_REPEAT_MS * NS_PER_MS;

	for (const char *text = say->kept;
	     text < say->kept + say->kept_len && !lines_ready(&say->lines);
	     text += strlen(text) + 1) {
		share_requeue(&say->share);
		await_turn(say);
		show(say, text, true);
	}

	while (now_ns() < end && !lines_ready(&say->lines))
		sleep_once(say, end, true);
}

/* Shows the lines that are there. While it waits for more, it has no claim and holds no signal. */
static void say_waiting(struct say *say, const char *display)
{
	struct error error;

	if (share_open(&say->share, display, LAYER_TEXT, RANK_QUEUE, &error))
		die(&error);
	signals_hold(SIGNALS_END);

	for (;; share_requeue(&say->share)) {
		say_next(say);
		while (say->kept_len && !say->lines.in_line && !lines_ready(&say->lines) &&
		       !say->lines.read_errno)
			say_again(say);
		if (!lines_ready(&say->lines))
			break;
	}

	share_close(&say->share);
	signals_release(SIGNALS_END);
}

static int cmd_say(char **words)
{
	static struct say say;
	const char *display;
	struct error error;

	say.hold_ms = given.hold ? ms_option("--hold", given.hold) : DEFAULT_HOLD_MS;
	display = command_display()->name;
	if (!*words)
		lines_from_fd(&say.lines, STDIN_FILENO);
	else if (lines_from_text(&say.lines, words_join(words), &error))
		die(&error);

	say.signals = signals_open(SIGNALS_END);
	signals_release(SIGNALS_END);

	while (lines_wait(&say.lines))
		say_waiting(&say, display);
	if (say.lines.read_errno)
		errx(1, "cannot read standard input: %s", strerror(say.lines.read_errno));

	return say.lines.refused;
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_TEXT(0, "hold", "TIME", &given.hold,
		    "how long each line stays after scrolling; default 1.5s"),
	OPTION_FLAG(0, "latest", &given.latest,
		    "if several lines are waiting, show only the newest"),
	OPTION_FLAG(0, "repeat", &given.repeat, "repeat the last line until a new one comes"),
	{ }
};

const struct command say_command = {
	.name = "say",
	.arguments = "[OPTION]... [TEXT]...",
	.summary = "show the text, or each line of standard input, one after another",
	.options = options,
	.takes_text = true,
	.run = cmd_say,
};
