// SPDX-License-Identifier: GPL-2.0-or-later
/* leddisp clock: a sign of one page, which shows the time */

#include "base/commands/commands.h"
#include "sign/events.h"
#include "sign/sign.h"

static struct {
	bool blink;
} given;

static int cmd_clock(char **words)
{
	struct sign sign = { .page_count = 1 };
	struct page *page = sign.pages;
	struct error error;
	int ending;

	if (*words && words[1])
		usage_error("clock takes one format; put it in quotes if it has blanks");

	page->kind = PAGE_TIME;
	page->blink = given.blink;
	page->stand = DEFAULT_PAGE_NS;
	page->line.value = *words ?: "%H:%M";

	/* date(1) wants this sign before its format, so users will type it */
	page->line.value += *page->line.value == '+';
	if (time_format_check(page->line.value, &error))
		usage_error("%s", error.text);

	sign.plan.display = *command_display();
	ending = sign_play(&sign, RANK_PROGRAM, &error);
	if (ending < 0)
		die(&error);
	signal_deliver(ending);

	return 1;
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_FLAG(0, "blink", &given.blink, "blink the colons, or the dot of %H.%M"),
	{ }
};

const struct command clock_command = {
	.name = "clock",
	.arguments = "[OPTION]... [FORMAT]",
	.summary = "show the time, in a format of strftime; default %H:%M",
	.options = options,
	.run = cmd_clock,
};
