// SPDX-License-Identifier: GPL-2.0
/* The questions of "leddisp test --segments" */

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "wiring.h"

#define STEPS	strlen(SEGMENTS)
#define LEGEND \
	"Each step lights one segment of every digit. Type its letter, p for none, or\n" \
	"q to quit:\n" SEGMENTS_PICTURE

/* Adds to @seen the letter of a segment that it does not have yet, unless the user quits */
static int ask_segment(struct trial *trial, char *seen, struct error *error)
{
	for (size_t step = strlen(seen); !seen[step];) {
		const char *question = formatted("Step %zu of %zu: ", step + 1, STEPS);
		const char *answer = prompt_ask(trial, question, LEGEND);
		char letter;

		if (prompt_has_quit())
			return 0;
		if (!answer)
			return fail(error, "the input ended before all %zu segments were named",
				    STEPS);

		letter = tolower((unsigned char)*answer);
		if (strlen(answer) != 1 || !strchr(SEGMENTS, letter))
			puts("Type one of the letters a to g, or p.");
		else if (strchr(seen, letter))
			printf("An earlier step lit %c. After a slip, start again.\n", letter);
		else
			seen[step] = letter;
	}

	return 0;
}

int segments_ask(struct trial *trial, char order[MAX_VALUE + 1], struct error *error)
{
	struct display *display = &trial->display;
	const struct device *device = &trial->now;
	char seen[sizeof(SEGMENTS)] = "";

	if (display->matrix || !device->overlay || !overlay_parameter(device->overlay, "order"))
		return fail(error,
			    "--segments is for the digits of a MAX7221, a MAX7219, an MM5450 or shift registers, which %s is not",
			    display->name);
	if (!strcmp(device->overlay->driver, "mm5450"))
		return outputs_ask(trial, order, error);

	puts(LEGEND);
	if (overlay_parameter(device->overlay, "anode"))
		printf("If all that lights is in one digit, stop, and use anode=%s first.\n\n",
		       device_flag(device, "anode") ? "off" : "on");

	for (size_t i = 0; i < STEPS && !prompt_has_quit(); i++) {
		pattern_make_segment(display, device, i);
		if (trial_show(trial, error) || ask_segment(trial, seen, error))
			return -1;
	}
	putchar('\n');
	if (!prompt_has_quit() && strcmp(seen, SEGMENTS))
		order_seen(device, seen, order);

	return 0;
}
