// SPDX-License-Identifier: GPL-2.0
/* From a port's settings to the format that the tool reads there */

#include <stdio.h>
#include <string.h>

#include "ports.h"

#define LEAST_EVERY_MS		10
#define DEFAULT_EVERY_MS	250

static bool is_set(const char **values, enum setting which)
{
	return values[which] && *values[which];
}

static bool is_word(const char **values, enum setting which, const char *word)
{
	return values[which] && !strcasecmp(values[which], word);
}

bool source_is_described(const char **values)
{
	for (int i = INSTRUMENT; i <= EVERY; i++)
		if (is_set(values, i))
			return true;

	/* These two are the kernel's as well, but name no protocol */
	return !is_set(values, PROTOCOL) && (is_set(values, STRICT) || is_set(values, MARK));
}

/* These three leave their result as it is if the setting is not given */
static int number_setting(const char **values, enum setting which, unsigned int min,
			  unsigned int max, unsigned int *number, struct error *error)
{
	if (is_set(values, which) && !number_parse(values[which], min, max, number))
		return setting_refuse(which, values[which], error);

	return 0;
}

static int sequence_setting(const char **values, enum setting which, struct sequence *sequence,
			    struct error *error)
{
	if (values[which] && !sequence_parse(values[which], sequence))
		return setting_refuse(which, values[which], error);

	return 0;
}

/* The settings from MATCH on are in the order of enum pattern */
static int pattern_setting(const char **values, enum setting which, struct custom_format *custom,
			   struct error *error)
{
	int code = custom_compile(custom, which - MATCH, values[which]);
	char why[128] = "there is no \\d, so write [0-9]; \\x needs hex digits";

	if (!code)
		return 0;
	if (pattern_excess(values[which]))
		return fail(error, "%s will not do: %s", setting_info[which].name,
			    pattern_excess(values[which]));
	if (code != REG_EESCAPE)
		regerror(code, &custom->regex[which - MATCH], why, sizeof(why));

	return fail(error, "%s '%s' will not do (%s): it must be %s", setting_info[which].name,
		    values[which], why, setting_info[which].choices);
}

static int describe_custom(struct source *source, const char **values, struct error *error)
{
	struct custom_format *custom = &source->custom;

	source->reader.custom = custom;
	custom->text = !strcasecmp(values[PROTOCOL], "text");
	custom->pattern = is_set(values, MATCH) ? values[MATCH] : NULL;
	values[MATCH] = custom->pattern ?: ".*";
	custom->checksum = is_set(values, CHECKSUM) ? checksum_find(values[CHECKSUM]) : NULL;
	if (is_set(values, CHECKSUM) && !custom->checksum)
		return setting_refuse(CHECKSUM, values[CHECKSUM], error);
	if (custom->text && source->reader.decimals)
		return fail_usage(error,
				  "decimals is for numbers, and does not go with protocol text");
	if (custom->text && (is_set(values, NET_MATCH) || is_set(values, MOTION_MATCH) ||
			     is_set(values, UNIT_MATCH)))
		return fail_usage(error,
				  "net, motion and unit are for numbers, and do not go with protocol text");

	for (int which = MATCH; which <= UNIT_MATCH; which++)
		if (pattern_setting(values, which, custom, error))
			return -1;

	return sequence_setting(values, END, &custom->end, error);
}

static int describe_named(struct reader *reader, const char **values, struct error *error)
{
	reader->instrument = instrument_find(values[INSTRUMENT]);
	if (!reader->instrument)
		return setting_refuse(INSTRUMENT, values[INSTRUMENT], error);
	if (!strcasecmp(values[PROTOCOL], "text"))
		return fail_usage(error,
				  "an instrument's readings are numbers: leave the protocol out");

	for (int i = MATCH; i <= DECIMALS; i++)
		if (is_set(values, i) && !(i == DECIMALS && reader->instrument->implied_mark))
			return fail_usage(error,
					  "%s is for a format of your own, not for an instrument",
					  setting_info[i].name);

	return 0;
}

static int describe_rule(struct source *source, const char **values, struct error *error)
{
	bool timed = is_set(values, STALE) && !is_word(values, STALE, "auto");
	bool message = source->custom.text && !source->custom.pattern, strict = !message;
	struct rule_settings *rule = &source->rule;

	if (is_set(values, STRICT) && !truth_parse(values[STRICT], &strict))
		return setting_refuse(STRICT, values[STRICT], error);
	if (timed && !ms_parse(values[STALE], 0, MAX_MS, &rule->stale_ms))
		return setting_refuse(STALE, values[STALE], error);

	rule->lax = !strict;
	if ((timed || message) && !rule->stale_ms)
		rule->stale_ms = RULE_FOR_EVER;
	source->is_message = message && rule->stale_ms == RULE_FOR_EVER;

	/* The gap of an instrument that is asked seldom is known before it has been heard */
	if (!rule->stale_ms && source->request.len &&
	    RULE_OVERDUE * source->every_ms > RULE_NO_GAP_MS)
		rule->stale_ms = RULE_OVERDUE * source->every_ms;

	if (is_word(values, MARK, "comma"))
		source->reader.marks.given = ',';
	else if (is_word(values, MARK, "dot"))
		source->reader.marks.given = '.';
	else if (is_set(values, MARK) && !is_word(values, MARK, "auto"))
		return setting_refuse(MARK, values[MARK], error);

	return 0;
}

int source_describe(struct source *source, const char **values, struct error *error)
{
	static const struct instrument unnamed = { .speed = "2400", .format = "8N1" };
	const struct instrument *usual;
	unsigned int every_ms, address = 0;

	values[PROTOCOL] = is_set(values, PROTOCOL) ? values[PROTOCOL] : "number";
	if (strcasecmp(values[PROTOCOL], "number") && strcasecmp(values[PROTOCOL], "text"))
		return fail_usage(error, "protocol %s does not show an instrument: leave it out",
				  values[PROTOCOL]);
	if (is_set(values, FIELD))
		return fail_usage(error,
				  "field is for lines that the kernel reads: use match instead");
	if (number_setting(values, DECIMALS, 0, MAX_DECIMALS, &source->reader.decimals, error) ||
	    number_setting(values, ADDRESS, 0, 99, &address, error))
		return -1;
	if (is_set(values, INSTRUMENT) ? describe_named(&source->reader, values, error) :
					 describe_custom(source, values, error))
		return -1;

	usual = source->reader.instrument ?: &unnamed;
	if (is_set(values, ADDRESS) && !usual->addressed)
		return fail_usage(error, "address is only for the instrument dini-argeo");
	if (is_set(values, ADDRESS))
		sprintf(source->reader.only_address, "%02u", address % 100);

	every_ms = usual->every_ms ?: DEFAULT_EVERY_MS;
	if (usual->request && (usual->every_ms || is_set(values, EVERY)))
		sequence_parse(usual->request, &source->request);
	if (sequence_setting(values, REQUEST, &source->request, error))
		return -1;
	if (is_set(values, EVERY) && !source->request.len)
		return fail_usage(error, "every needs a request to send");
	if (is_set(values, EVERY) && !ms_parse(values[EVERY], LEAST_EVERY_MS, MAX_MS, &every_ms))
		return setting_refuse(EVERY, values[EVERY], error);

	source->every_ms = every_ms;
	source->uart.marks = true;
	if (describe_rule(source, values, error))
		return -1;

	return uart_parse(&source->uart, values[SPEED] ?: usual->speed,
			  values[FORMAT] ?: usual->format, error);
}

void source_report(const struct source *source)
{
	unsigned long count = source->reader.damaged;

	if (count)
		warnx("%lu damaged or incomplete frame%s passed over", count, count > 1 ? "s" : "");
}
