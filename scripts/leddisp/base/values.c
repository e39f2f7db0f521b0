// SPDX-License-Identifier: GPL-2.0-or-later
/* Truth values, numbers and lengths of time */

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base.h"

#define DIGITS		"0123456789"
#define MAX_DURATION	(MAX_DURATION_DAYS * NS_PER_DAY)

static const struct unit {
	const char *name;
	int64_t ns;
} units[] = {
	{ "ms", NS_PER_MS }, { "s", NS_PER_S }, { "sec", NS_PER_S }, { "m", NS_PER_MINUTE },
	{ "min", NS_PER_MINUTE }, { "h", NS_PER_HOUR }, { "d", NS_PER_DAY },
};

bool truth_parse(const char *text, bool *truth)
{
	*truth = is_one_of("yes,y,on,true,1", text);

	return *truth || is_one_of("no,n,off,false,0", text);
}

bool number_parse(const char *text, unsigned int min, unsigned int max, unsigned int *number)
{
	unsigned long long value = strtoull(text, NULL, 10);

	*number = value;

	return *text && !text[strspn(text, DIGITS)] && value >= min && value <= max;
}

bool decimal_parse(const char *text, double *number)
{
	char *end;

	*number = strtod(text, &end);

	return *text && !*end && !text[strspn(text, DIGITS "+-.eE")] &&
	       *number <= DBL_MAX && *number >= -DBL_MAX;
}

/* Reads digits with an optional fraction, and moves @text past them */
static bool take_number(const char **text, double *number)
{
	size_t len = strspn(*text, DIGITS);
	char *end;

	if (len && (*text)[len] == '.')
		len += 1 + strspn(*text + len + 1, DIGITS);
	*number = strtod(*text, &end);
	*text += len;

	return len && end == *text;
}

/* M:SS or H:MM:SS. Returns nanoseconds, or -1. */
static double parse_colons(const char *text)
{
	double seconds = 0;

	for (int field = 0; field < 3; field++) {
		size_t len = strspn(text, DIGITS);
		double number = strtod(text, NULL);

		if (!len || (field && (len != 2 || number > 59)))
			return -1;
		seconds = 60 * seconds + number;
		text += len;
		if (!*text)
			return seconds * NS_PER_S;
		if (*text++ != ':')
			return -1;
	}

	return -1;
}

/* Numbers with units, the larger units first. Returns nanoseconds, or -1. */
static double parse_units(const char *text)
{
	int64_t last_unit = INT64_MAX;
	double sum = 0, number;

	do {
		int64_t unit = 0;
		size_t len;

		if (!take_number(&text, &number))
			return -1;
		if (!*text && last_unit == INT64_MAX)
			return number * NS_PER_S;

		text += strspn(text, " ");
		len = strcspn(text, DIGITS " ");
		for (size_t i = 0; i < ARRAY_SIZE(units); i++)
			if (len == strlen(units[i].name) && !strncasecmp(text, units[i].name, len))
				unit = units[i].ns;
		if (!unit || unit >= last_unit)
			return -1;

		sum += number * unit;
		last_unit = unit;
		text += len + strspn(text + len, " ");
	} while (*text);

	return sum;
}

bool duration_parse(const char *text, int64_t *ns)
{
	double found = strchr(text, ':') ? parse_colons(text) : parse_units(text);

	if (found < 0 || found > MAX_DURATION)
		return false;
	*ns = (int64_t)(found / NS_PER_MS + 0.5) * NS_PER_MS;

	/* Zero often means "never", so a short time must not be rounded to it */
	return *ns || !found;
}

bool ms_parse(const char *text, unsigned int min, unsigned int max, unsigned int *ms)
{
	int64_t ns;

	/* A bare 1.5 is refused, since it may well be meant as seconds */
	if (!text[strspn(text, DIGITS ".")])
		return number_parse(text, min, max, ms);
	if (!duration_parse(text, &ns) || ns < min * NS_PER_MS || ns > max * NS_PER_MS)
		return false;
	*ms = ns / NS_PER_MS;

	return true;
}

char *duration_format(int64_t ns, char text[DURATION_TEXT])
{
	static const struct unit large[] = {
		{ "d", NS_PER_DAY }, { "h", NS_PER_HOUR }, { "min", NS_PER_MINUTE },
	};
	char *end = text;
	int ms;

	for (size_t i = 0; i < ARRAY_SIZE(large); i++) {
		if (ns >= large[i].ns)
			end += sprintf(end, "%d%s", (int)(ns / large[i].ns), large[i].name);
		ns %= large[i].ns;
	}

	ms = ns / NS_PER_MS;
	if (ms && ms < 1000)
		sprintf(end, "%dms", ms);
	else if (ms || end == text)
		sprintf(end, "%gs", ms / 1000.0);

	return text;
}
