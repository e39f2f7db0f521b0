// SPDX-License-Identifier: GPL-2.0
/*
 * The questions of "leddisp test --segments" for an MM5450. It has an output for each LED, so any
 * output may drive any segment of any digit. The boards of a group are taken to be alike.
 *
 * A segment's number is eight times its digit plus its bit, on the board standing upright.
 */

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "displays/devices/mm5450-order.h"
#include "wiring.h"

#define UNKNOWN	UCHAR_MAX
#define LEGEND \
	"Each step lights one segment of each board. Type the number of its digit on that\n" \
	"board, from 1 at the left, and its letter, as in 2g. Type n if none lights, or q\n" \
	"to quit:\n" SEGMENTS_PICTURE

static unsigned int board_width(const struct trial *trial)
{
	return MIN(trial->display.size, MM5450_DIGITS);
}

/* Returns the number of the segment that the user has named, as the display hangs, or -1 */
static int parse_answer(const struct trial *trial, const char *answer)
{
	unsigned int digit = (unsigned char)*answer - '1', width = board_width(trial);
	char letter;

	if (strlen(answer) != 2 || digit >= width)
		return -1;

	letter = tolower((unsigned char)answer[1]);
	if (!strchr(SEGMENTS, letter))
		return -1;
	if (device_flag(&trial->now, "upside_down"))
		digit = width - 1 - digit;

	return 8 * digit + (strchr(SEGMENTS, segment_turned(&trial->now, letter)) - SEGMENTS);
}

/* Sets @drives[@output], unless the user sees nothing or quits */
static int ask_output(struct trial *trial, const char *question, unsigned char *drives,
		      unsigned int output, struct error *error)
{
	while (drives[output] == UNKNOWN) {
		const char *answer = prompt_ask(trial, question, LEGEND);
		int segment;

		if (prompt_has_quit() || (answer && is_one_of("n,no,none", answer)))
			return 0;
		if (!answer)
			return fail(error, "the input ended before the last step");

		segment = parse_answer(trial, answer);
		if (segment < 0)
			printf("Type a digit from 1 to %u and a letter, as in 1a, or n.\n",
			       board_width(trial));
		else if (memchr(drives, segment, MM5450_SEGMENTS))
			printf("An earlier step lit %s. After a slip, start again.\n", answer);
		else
			drives[output] = segment;
	}

	return 0;
}

/* The output that could not be tried must drive any stroke that no other has lit */
static unsigned char missing_stroke(const unsigned char *drives, unsigned int width)
{
	for (unsigned int segment = 0; segment < 8 * width; segment++)
		if (SEGMENTS[segment % 8] != 'p' && !memchr(drives, segment, MM5450_SEGMENTS))
			return segment;

	return UNKNOWN;
}

/* An output that lights nothing keeps its segment, or else gets one that no output lights */
static void fill_gaps(unsigned char *drives, const unsigned char *assumed)
{
	for (unsigned int n = 0; n < MM5450_SEGMENTS; n++)
		if (drives[n] == UNKNOWN && !memchr(drives, assumed[n], MM5450_SEGMENTS))
			drives[n] = assumed[n];

	for (unsigned int n = 0, segment = 0; n < MM5450_SEGMENTS; n++) {
		while (memchr(drives, segment, MM5450_SEGMENTS))
			segment++;
		if (drives[n] == UNKNOWN)
			drives[n] = segment;
	}
}

/* Writes the shortest string that mm5450_parse_order() reads as @drives */
static void format_order(const unsigned char *drives, char order[MAX_VALUE + 1])
{
	bool all_alike = true;

	for (unsigned int n = 0; n < MM5450_SEGMENTS; n++)
		all_alike &= drives[n] == 8 * (n / 8) + drives[n % 8];

	for (unsigned int n = 0; n < (all_alike ? 8 : MM5450_SEGMENTS); n++) {
		if (!all_alike && (!n || drives[n] / 8 != drives[n - 1] / 8))
			*order++ = '1' + drives[n] / 8;
		*order++ = SEGMENTS[drives[n] % 8];
	}
	*order = '\0';
}

int outputs_ask(struct trial *trial, char order[MAX_VALUE + 1], struct error *error)
{
	unsigned char assumed[MM5450_SEGMENTS], drives[MM5450_SEGMENTS], *untried = NULL;
	unsigned int width = board_width(trial), dark = 0;
	const struct device *device = &trial->now;

	if (sysfs_exists(DISPLAYS, trial->display.name, "device/of_node/national,segment-outputs"))
		return fail(error, "take national,segment-outputs out of the node of %s first",
			    trial->display.name);

	mm5450_parse_order(device_value(device, "order"), assumed);
	memset(drives, UNKNOWN, sizeof(drives));
	puts(LEGEND);
	if (device_flag(device, "upside_down"))
		puts("As the display hangs, a dot is at the top left of its digit.\n");

	for (unsigned int n = 0, step = 0; n < MM5450_SEGMENTS && !prompt_has_quit(); n++) {
		const char *question;

		if (assumed[n] >= 8 * width)
			continue;

		question = formatted("Step %u of %u: ", ++step, 8 * width);

		/* Upside down, no frame lights the last dot */
		if (!pattern_make_output(&trial->display, device, width, assumed[n])) {
			untried = &drives[n];
			continue;
		}
		if (trial_show(trial, error) || ask_output(trial, question, drives, n, error))
			return -1;
		dark += drives[n] == UNKNOWN;
	}
	putchar('\n');
	if (prompt_has_quit())
		return 0;

	if (dark && width < MM5450_DIGITS)
		printf("If segments stay dark, try all outputs: run this again with digits=%u.\n",
		       MM5450_DIGITS);
	if (dark >= 8 * width - 1)
		return fail(error, "too little has lit. Check the supply and the wires");

	if (untried)
		*untried = missing_stroke(drives, width);
	fill_gaps(drives, assumed);
	if (memcmp(drives, assumed, sizeof(drives)))
		format_order(drives, order);

	return 0;
}
