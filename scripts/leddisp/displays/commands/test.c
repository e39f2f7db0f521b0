// SPDX-License-Identifier: GPL-2.0
/* leddisp test: shows a pattern that reveals wrong wiring, and offers a cure for each fault */

#include <stdio.h>
#include <string.h>

#include "base/commands/commands.h"
#include "displays/wiring/wiring.h"

#define QUESTION "Type a number, ? for help, q to quit, or Enter if right: "
#define HELP \
	"  a number      tries that cure from the list, at once\n" \
	"  NAME=VALUE    tries any parameter of 'leddisp add', such as brightness=1\n" \
	"  m             shows more, or the pattern again\n" \
	"  Enter         says that the LEDs are right, and offers to store any changes\n" \
	"  q             quits, stores nothing, and puts the display back as it was"
#define HELP_NOT_ADDED \
	"This display was not made by 'leddisp add', so the tool cannot change it.\n" \
	"Type m for more, Enter to end, or q to end and show what was there before."

static void warn_if_hidden(const char *name)
{
	char level[2];

	for_each_name(zone, zones_list(name))
		warnx("the zone %s hides the pattern while it shows something", zone);

	if (setting_read(name, setting_find("brightness"), level, 1) > 0 && *level == '0')
		warnx("%s is at brightness 0, so the pattern is dark. 'leddisp set' can raise it",
		      name);
}

/* Lights the pattern, and prints the first screen about it */
static void show_pattern(struct trial *trial, struct screens *screens)
{
	struct error error;

	pattern_make(&trial->display, &trial->now);
	if (trial_show(trial, &error))
		die(&error);
	screens_make(screens, trial);
	screens_print_next(screens);
}

/* Returns whether the display now has these parameters */
static bool try_cure(struct trial *trial, const char *cure)
{
	struct error error;

	if (!trial_change(trial, cure, &error))
		return true;
	printf("That does not work: %s.\n", error.text);

	return false;
}

/* The answer is a number from the list, or parameters */
static bool try_answer(struct trial *trial, const struct advice *advice, const char *answer)
{
	const char *cure, *question;
	unsigned int number;

	if (!number_parse(answer, 0, UINT_MAX, &number))
		return try_cure(trial, answer);
	if (!number || number > advice->count) {
		printf("The list has no number %u.\n", number);
		return false;
	}

	cure = advice->cures[number - 1];
	question = strchr(cure, '<');
	if (!question)
		return try_cure(trial, cure);

	answer = prompt_ask(trial, formatted("%s: ", cure),
			    "Type the value, Enter to go back, or q to quit.");

	return answer && *answer &&
	       try_cure(trial, formatted("%.*s%s", (int)(question - cure), cure, answer));
}

/* On a terminal it waits even if it cannot change the display, so that the pattern stays lit */
static void offer_cures(struct trial *trial)
{
	bool added = trial->now.added;
	const char *help = added ? HELP : HELP_NOT_ADDED;
	struct screens screens = { };

	show_pattern(trial, &screens);
	while (added || prompt_is_interactive()) {
		const char *answer = prompt_ask(trial, added ? QUESTION : "Press Enter to end: ",
						help);

		if (!answer || !*answer || is_one_of("y,yes", answer))
			break;

		if (is_one_of("m,more", answer))
			screens_print_next(&screens);
		else if (!added || is_one_of("n,no", answer))
			puts(help);
		else if (try_answer(trial, &screens.advice, answer))
			show_pattern(trial, &screens);
	}
	screens_free(&screens);
}

static void show_mended(struct trial *trial)
{
	struct error error;

	pattern_make(&trial->display, &trial->now);
	if (trial_show(trial, &error))
		die(&error);
	printf("%s should now show:\n", trial->display.name);
	sketch_print(stdout, &trial->display);
}

static void find_order(struct trial *trial)
{
	char order[MAX_VALUE + 1] = "", cure[MAX_CURE];
	const char *property;
	struct error error;

	if (segments_ask(trial, order, &error))
		die(&error);
	if (prompt_has_quit())
		return;

	snprintf(cure, sizeof(cure), "order=%s", order);
	property = overlay_parameter(trial->now.overlay, "order")->property;
	if (!*order) {
		puts("The segments are right as they are.");
	} else if (trial->now.added) {
		if (try_cure(trial, cure))
			show_mended(trial);
	} else if (!display_is_in_tree(trial->display.name)) {
		printf("Put %s=%s on its line to new_device.\n", property, order);
	} else if (trial_is_in_own_tree(trial)) {
		printf("Put %s = \"%s\" into its node in your device tree.\n", property, order);
	} else if (strlen(order) == strlen(SEGMENTS)) {
		printf("Put %s on the dtoverlay line in config.txt, and reboot.\n", cure);
	} else {
		/* The firmware cuts a line at 98 characters */
		printf("Put this line right under the dtoverlay line in config.txt, in the\n"
		       "place of any earlier order, and reboot:\n\ndtparam=%s\n", cure);
	}
}

static bool wants_to_store(struct trial *trial)
{
	char line[MAX_LINE];
	const char *answer;

	device_format(&trial->now, line);
	do
		answer = prompt_ask(trial, formatted("Store %s for each boot? [y/n] ", line),
				    "With y the changes stay. With n or q the display goes back to how it was.");
	while (answer && !is_one_of("y,yes,n,no", answer));

	return answer && is_one_of("y,yes", answer);
}

static void store_or_revert(struct trial *trial)
{
	bool store = trial->changed && wants_to_store(trial);
	struct error error;

	if ((store ? trial_store : trial_revert)(trial, &error))
		die(&error);

	if (store)
		puts("Stored.");
	else if (trial->changed)
		printf("Nothing was stored, and %s is as it was.\n", trial->now.name);
}

static struct {
	bool segments;
} given;

static int cmd_test(char **words)
{
	struct trial trial;
	struct error error;

	display_argument(words);
	prompt_begin();
	if (trial_begin(&trial, display_option, &error))
		die(&error);
	warn_if_hidden(trial.display.name);

	(given.segments ? find_order : offer_cures)(&trial);
	if (trial.changed || prompt_has_quit())
		store_or_revert(&trial);

	return 0;
}

static const struct command_option options[] = {
	OPTION_TEXT('d', "display", "NAME", &display_option, "the same as DISPLAY"),
	OPTION_FLAG(0, "segments", &given.segments, "ask about one segment at a time"),
	{ }
};

const struct command test_command = {
	.name = "test",
	.arguments = "[--segments] [DISPLAY]",
	.summary = "show a pattern, and mend what you see or say which parameter does",
	.options = options,
	.run = cmd_test,
};
