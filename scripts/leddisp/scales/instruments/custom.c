// SPDX-License-Identifier: GPL-2.0
/* Formats that users describe: lines, and regular expressions for them */

#include <ctype.h>

#include "frame.h"

int custom_compile(struct custom_format *custom, enum pattern which, const char *pattern)
{
	int code;

	if (!pattern || !*pattern)
		return 0;
	if (which == PATTERN_MATCH)
		custom->word_groups = pattern_word_groups(pattern);
	code = pattern_compile(&custom->regex[which], pattern);
	custom->has[which] = !code;

	return code;
}

void custom_free(struct custom_format *custom)
{
	for (int which = 0; which < PATTERNS; which++)
		if (custom->has[which])
			regfree(&custom->regex[which]);
}

/* @found gets the whole match and the groups, @count in all */
static bool find(const struct custom_format *custom, enum pattern which, const uint8_t *line,
		 size_t len, size_t count, regmatch_t *found)
{
	char text[MAX_TEXT];

	if (!custom->has[which])
		return false;

	/* regexec() would stop at a NUL, so it sees another control character in its place */
	for (size_t i = 0; i < len; i++)
		text[i] = line[i] ?: '\x1a';
	text[len] = '\0';

	return !regexec(&custom->regex[which], text, count, found, 0);
}

static bool matches(const struct custom_format *custom, enum pattern which, const uint8_t *line,
		    size_t len)
{
	return find(custom, which, line, len, 0, NULL);
}

static void copy_text(const uint8_t *group, size_t len, char *text)
{
	/* The protocol would end its line at these, and pass over an empty one */
	memcpy(text, " ", sizeof(" "));
	for (size_t i = 0; i < len; i++) {
		text[i] = strchr(LINE_ENDS STX ETX, group[i]) ? ' ' : group[i];
		text[i + 1] = '\0';
	}
}

/*
 * A pattern that keeps a number's columns cannot also say that they hold only one number.
 * "1  2.50" would read as 1, although that digit is a status in the padding.
 */
static bool is_broken_number(const uint8_t *group, size_t len)
{
	char text[MAX_TEXT];
	struct frame frame = { .at = group, .end = group + len, .text = text };

	if (take_run(&frame, DIGITS "-+ .,", len) < len)
		return false;

	frame.at = group;
	if (!take_number(&frame))
		return true;

	/* A mark may also group thousands, or end an item of a list */
	if (take_one(&frame, ".,"))
		return false;
	take_run(&frame, " ", len);

	return frame.at < frame.end;
}

static enum verdict read_number(struct reader *reader, const uint8_t *line, size_t len,
				regmatch_t match, regmatch_t group)
{
	const uint8_t *start = line + group.rm_so;
	bool plain = !reader->custom->pattern;
	enum number_doubt doubt;

	reader->doubt = context_doubt(reader->custom, line, len, match, group);
	if (reader->doubt)
		return FAULT;

	len = group.rm_eo - group.rm_so;
	doubt = number_judge(start, len, reader->text, &reader->marks);
	if (plain ? doubt == NUMBER_NONE : !doubt && is_broken_number(start, len))
		return UNKNOWN;
	if (doubt >= NUMBER_FAULT)
		reader->doubt = number_advice(doubt);

	return doubt ? FAULT : READING;
}

static struct scale_status read_status(const struct custom_format *custom, const uint8_t *line,
				       size_t len)
{
	size_t group = !!custom->regex[PATTERN_UNIT].re_nsub;
	struct scale_status status = { };
	regmatch_t found[2];

	if (custom->has[PATTERN_NET])
		status.net = told(matches(custom, PATTERN_NET, line, len));

	/* Many balances send a "?" in motion, but a line without one may be any instrument's */
	if (custom->has[PATTERN_MOTION])
		status.motion = told(matches(custom, PATTERN_MOTION, line, len));
	else if (custom->has[PATTERN_UNIT] &&
		 memchr(line, '?', len - (custom->checksum ? custom->checksum->width : 0)))
		status.motion = TOLD_YES;

	if (find(custom, PATTERN_UNIT, line, len, group + 1, found) && found[group].rm_so >= 0)
		unit_spell(status.unit, line + found[group].rm_so, line + found[group].rm_eo,
			   custom->has[PATTERN_NET]);

	return status;
}

/* @whole: the line is known to start at its start */
static enum verdict read_line(struct reader *reader, const uint8_t *line, size_t len, bool whole)
{
	const struct custom_format *custom = reader->custom;
	size_t index = 1 + (custom->text ? 0 : custom->word_groups);
	regmatch_t found[MAX_WORD_GROUPS + 2], group;
	enum verdict verdict = READING;

	reader->doubt = NULL;
	if (matches(custom, PATTERN_FAULT, line, len))
		return FAULT;
	if (!custom->pattern && matches(custom, PATTERN_IGNORE, line, len))
		return IGNORED;

	group.rm_so = -1;
	index = index > custom->regex[PATTERN_MATCH].re_nsub ? 0 : index;
	if (find(custom, PATTERN_MATCH, line, len, index + 1, found))
		group = found[index];
	if (group.rm_so < 0)
		return matches(custom, PATTERN_IGNORE, line, len) ? IGNORED : UNKNOWN;
	if (!checksum_holds(custom->checksum, line, len))
		return DAMAGED;

	reader->frame_len = len;
	reader->status = read_status(custom, line, len);
	if (custom->text)
		copy_text(line + group.rm_so, group.rm_eo - group.rm_so, reader->text);
	else
		verdict = read_number(reader, line, len, found[0], group);

	/* A label before the reading, or its sign, shows that none of it was cut off */
	for (regoff_t i = found[0].rm_so; i < group.rm_so; i++)
		whole |= !!isalpha(line[i]);
	whole |= !custom->text && !group.rm_so && number_has_start(line, group.rm_eo);
	reader->may_be_cut = !whole;

	return verdict == READING ? reading_if(whole) : verdict;
}

/* A pattern may leave an STX out, or have it, or have a header that stands before it */
static enum verdict read_frame(struct reader *reader, size_t len)
{
	const uint8_t *line = reader->bytes, *stx = memchr(line, *STX, len), *end = line + len;
	enum verdict verdict = UNKNOWN;

	if (stx)
		verdict = read_line(reader, stx + 1, end - stx - 1, true);
	if (stx && verdict == UNKNOWN)
		verdict = read_line(reader, stx, end - stx, true);
	if (stx != line && verdict == UNKNOWN)
		verdict = read_line(reader, line, len, reader->in_step);

	return verdict;
}

/* Moves the first @len bytes to the reader's last line, and starts a new one */
static void end_line(struct reader *reader, size_t len)
{
	reader->line.len = len < MAX_TEXT ? len : MAX_TEXT;
	memcpy(reader->line.data, reader->bytes, reader->line.len);
	reader->frames = 1;
	reader->len = 0;
	reader->counted = 0;
	reader->broken = false;
}

/* The length of the end that the reader's bytes end in, or 0 */
static size_t ending(const struct reader *reader)
{
	const struct sequence *end = &reader->custom->end;
	const uint8_t *after = reader->bytes + reader->len;

	if (!end->len)
		return after[-1] && strchr(LINE_ENDS ETX, after[-1]);

	if (reader->len < end->len || memcmp(after - end->len, end->data, end->len))
		return 0;

	return end->len;
}

enum verdict custom_byte(struct reader *reader, int byte)
{
	const struct sequence *end = &reader->custom->end;
	enum verdict verdict = NO_FRAME;
	size_t len, end_len;

	if (byte == LINE_ERROR) {
		reader->broken = true;
		return NO_FRAME;
	}

	/* The frame before has lost its end, or this is what came between two */
	if (byte == *STX && !memchr(end->data, byte, end->len)) {
		bool open = memchr(reader->bytes, byte, reader->len);

		verdict = open ? DAMAGED : NO_FRAME;
		if (open || reader->broken || !end->len)
			end_line(reader, reader->len);
	}

	if (reader->len == sizeof(reader->bytes)) {
		memmove(reader->bytes, reader->bytes + reader->len - end->len, end->len);
		reader->len = end->len;
		reader->counted = 0;
		reader->broken = true;
	}
	reader->bytes[reader->len++] = byte;

	end_len = ending(reader);
	if (!end_len) {
		/* The rest of a CR LF, or a line's end between two frames */
		if (reader->len == 1 && byte && strchr(LINE_ENDS, byte) &&
		    !memchr(end->data, byte, 1))
			reader->len = 0;
		return verdict;
	}

	len = reader->len - end_len;
	if (reader->broken || len > NUMBER_MAX_LINE)
		verdict = DAMAGED;
	else if (len)
		verdict = read_frame(reader, len);

	end_line(reader, len);
	reader->in_step = true;

	return verdict;
}
