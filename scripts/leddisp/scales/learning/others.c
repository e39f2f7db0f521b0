// SPDX-License-Identifier: GPL-2.0
/* The lines of a capture that hold no reading, and which of them may be ignored */

#include <ctype.h>

#include "others.h"
#include "scales/instruments/frame.h"

static bool has_words(const char *line, size_t len)
{
	bool letter = false;

	for (size_t i = 0; i < len; i++) {
		if (!isprint((uint8_t)line[i]))
			return false;
		letter |= isalpha((uint8_t)line[i]);
	}

	return letter;
}

/* Describes a line that holds no reading. False if its pattern is too long. */
static bool describe_other(struct other *other, const char *line, size_t len, const char *usual,
			   size_t usual_len)
{
	size_t type = strcspn(line, ",");
	struct shape shape, readings;

	/* An NMEA sentence of another type says nothing of the reading, whatever its fields are */
	if (line_matches("^[$][A-Z]+,.*[*]..$", line) && strncmp(line, usual, type + 1))
		return append(other->pattern, sizeof(other->pattern), "^\\%.*s,", (int)type, line);

	shape_loosely(&readings, usual, usual_len);
	shape_loosely(&shape, line, len);
	other->similar = len == usual_len || shape.count == readings.count;
	other->suspect = !has_words(line, len) || line_matches(FAULT_WORDS, line);
	if (!shape_print_line(&shape, other->pattern, sizeof(other->pattern)))
		return false;

	/* Only digits tell it from the reading's line, as another scale's address does */
	if (line_matches(other->pattern, usual)) {
		other->similar = true;
		shape_of_line(&shape, line, len, NULL, NULL);
	}

	return shape_print_line(&shape, other->pattern, sizeof(other->pattern));
}

void others_add(struct others *others, const char *line, size_t len, const char *usual,
		size_t usual_len)
{
	struct other new = { }, *other = others->each;

	if (!len || !describe_other(&new, line, len, usual, usual_len))
		return;

	while (other < others->each + others->count && strcmp(other->pattern, new.pattern))
		other++;
	if (other == others->each + MAX_OTHERS)
		return;
	if (other == others->each + others->count)
		others->each[others->count++] = new;

	others->run = other == others->last ? others->run + 1 : 1;
	others->last = other;
	if (others->run > other->longest_run)
		other->longest_run = others->run;
	other->gaps += !other->gaps || other->last_gap != others->readings;
	other->last_gap = others->readings;
}

/*
 * A line that comes beside the readings, as a ticket's tare or a heading does, is ignored.
 * One that came in their place must go on showing dashes.
 */
void others_ignore(const struct others *others, struct finding *finding)
{
	for (unsigned int i = 0; i < others->count; i++) {
		const struct other *other = &others->each[i];
		bool regular = 2 * other->gaps >= others->readings;
		bool brief = other->longest_run < MAX_MISSES;
		size_t len = strlen(finding->ignore);

		if (other->similar ? !regular || !brief : !regular && (!brief || other->suspect))
			continue;
		if (!append(finding->ignore, sizeof(finding->ignore), "%s%s", len ? "|" : "",
			    other->pattern))
			finding->ignore[len] = '\0';
	}
}

