// SPDX-License-Identifier: GPL-2.0
/* Prints the expected pattern and the advice, no more at a time than the terminal can show */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "wiring.h"

/* The lines for the question, and for one warning and the question again */
#define PROMPT_LINES	5

/* What the user is told when this part comes next */
static const char * const invitations[PARTS] = {
	[PART_PATTERN] = "Type m to see the pattern again.",
	[PART_LIST] = "If it does not, type m for a list of faults.",
	[PART_CHART] = "If the Fs are mirrored or turned, type m for a chart of them.",
};

static void write_advice(struct advice *advice, const struct trial *trial)
{
	if (advice->device->added)
		fputs("\nIf it does not:\n", advice->list);
	else if (trial_is_in_own_tree(trial))
		fprintf(advice->list,
			"\nIf it does not, change its node in your device tree. The source of the\n"
			"overlay %s has the property for each of these:\n",
			advice->device->overlay ? advice->device->overlay->name : "of its chip");
	else if (display_is_in_tree(advice->display->name))
		fputs("\nIf it does not, change the dtoverlay line in config.txt and reboot:\n",
		      advice->list);
	else
		fputs("\nIf it does not, use 'leddisp remove', and 'leddisp add' with these.\n"
		      "They assume that its line to new_device had no such properties:\n",
		      advice->list);

	if (advice->device->overlay) {
		advise_flag(advice, "the whole board hangs upside down", "upside_down");
		advice->device->overlay->advise(advice);
	} else {
		advise_selects(advice);
		advise_hint(advice, "a board is wrong in itself",
			    "run 'leddisp test' on that board");
	}
}

void screens_make(struct screens *screens, const struct trial *trial)
{
	FILE *files[PARTS];
	size_t sizes[PARTS];

	screens_free(screens);
	for (int part = 0; part < PARTS; part++)
		files[part] = must_have(open_memstream(&screens->parts[part], &sizes[part]));

	fprintf(files[PART_PATTERN], "%s should now show:\n", trial->display.name);
	sketch_print(files[PART_PATTERN], &trial->display);
	screens->advice = (struct advice){
		.device = &trial->now, .display = &trial->display,
		.list = files[PART_LIST], .chart = files[PART_CHART],
	};
	write_advice(&screens->advice, trial);

	for (int part = 0; part < PARTS; part++)
		fclose(files[part]);
}

/* A line that is wider than the terminal counts more than once */
static unsigned int count_lines(const char *text, unsigned int columns)
{
	unsigned int lines = 0;

	for (const char *end; (end = strchr(text, '\n')); text = end + 1)
		lines += end == text ? 1 : (end - text + columns - 1) / columns;

	return lines;
}

void screens_print_next(struct screens *screens)
{
	unsigned int first = screens->next, part, lines = PROMPT_LINES;
	struct winsize window = { };

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
	for (part = first; part < PARTS; part++) {
		const char *text = screens->parts[part];

		lines += count_lines(text, window.ws_col ?: 80);
		if (part > first && *text && prompt_is_interactive() &&
		    lines > (window.ws_row ?: 24U))
			break;

		/* A blank line parts it from the one before, except at the top of a screen */
		fputs(text + (part == first && *text == '\n'), stdout);
	}

	screens->next = part % PARTS;
	if (first || screens->next)
		puts(invitations[screens->next]);
}

void screens_free(struct screens *screens)
{
	for (int part = 0; part < PARTS; part++)
		free(screens->parts[part]);
	*screens = (struct screens){ };
}
