// SPDX-License-Identifier: GPL-2.0
/* Splits a line into literal bytes and fields */

#include <ctype.h>

#include "scales/instruments/frame.h"
#include "shape.h"

#define UNITS		"kg|Kg|KG|g|lb|LB|oz|t|pcs|PCS|%"
#define STATUS_LABELS	"status,state,stat,error,err,fault,alarm,flags,flag,code,mode"
#define SIGN		"[-+ ]"

/* Nearly every scale shows so many digits */
#define USUAL_DIGITS	5

/* A shape while it is being made */
struct splitter {
	struct shape *shape;
	const char *line, *end;
	const struct number *reading;
	bool loose;
};

/* As strspn(), but it stops at @end, and returns where it stopped */
static const char *skip(const char *at, const char *end, const char *set)
{
	while (at < end && *at && strchr(set, *at))
		at++;

	return at;
}

bool number_at(const char *at, const char *end, char mark, struct number *number)
{
	const char *sign = skip(at, end, " "), *last;
	bool has_sign = skip(sign, end, "+-") > sign;

	*number = (struct number){ .start = at, .digits = skip(sign + has_sign, end, " ") };
	number->blanks = number->digits - at - has_sign;
	last = skip(number->digits, end, DIGITS);
	if (last == number->digits)
		return false;

	if (mark && last < end && *last == mark && skip(last + 1, end, DIGITS) > last + 1) {
		number->mark = mark;
		last = skip(last + 1, end, DIGITS);
	}

	number->exponent = last;
	if (end - last > 2 && toupper((uint8_t)*last) == 'E' &&
	    skip(last + 1, end, "+-") == last + 2 && isdigit((uint8_t)last[2]))
		last = skip(last + 2, end, DIGITS);
	number->end = last;

	return true;
}

static struct token *add_token(struct splitter *s, int kind, const char *text)
{
	struct token *token = &s->shape->tokens[s->shape->count++];

	*token = (struct token){ .kind = kind, .last = *text };
	strcpy(token->text, text);

	return token;
}

/* The pattern of a number without padding, whose length goes with its size */
static void print_unpadded(char *text, size_t size, const struct number *n, bool is_reading)
{
	int len = n->exponent - n->digits;
	const char *mark = memchr(n->digits, n->mark, len);

	if (!mark)
		append(text, size, "[0-9]+");
	else if (!is_reading)
		append(text, size, "[0-9]+[%c][0-9]+", *mark);
	else	/* A meter that changes its range moves the mark, and keeps the length */
		append(text, size, "([0-9]+[%c][0-9]{%d}|[0-9%c]{%d})", *mark,
		       (int)(n->exponent - mark - 1), *mark, len);
}

/*
 * Tells whether the first of the zeros that pad a number may be a status, as in "#015000". It is
 * not if a sign stands before it, nor if the number is short and stands by itself.
 */
static bool may_start_with_status(const struct splitter *s, const struct number *n)
{
	bool apart = n->digits == s->line || skip(n->digits - 1, n->digits, " ,;:=") == n->digits;
	bool alone = n->digits == s->line && n->end == s->end;

	if (skip(n->start, n->digits, " ") < n->digits)
		return false;

	return n->exponent - n->digits - !!n->mark > USUAL_DIGITS || !(n->mark ? apart : alone);
}

/* A number that is padded keeps its columns. Any other may grow, but not into its neighbour. */
static void add_number(struct splitter *s, const struct number *n, int kind)
{
	bool after_digit = n->start > s->line && isdigit((uint8_t)n->start[-1]);
	bool after_label = n->start > s->line && (isalpha((uint8_t)n->start[-1]) ||
						  n->start[-1] == ':' || n->start[-1] == '=');
	bool after_status = after_digit && s->shape->tokens[s->shape->count - 1].kind == LITERAL;
	int lead = n->digits - n->start, len = n->exponent - n->digits;
	struct token *token = add_token(s, kind, "");
	char *text = token->text, mark[] = { n->mark, '\0' };
	size_t size = sizeof(token->text);

	token->measured = true;
	if (s->loose) {
		append(text, size, SIGN "*[0-9.,]+");
	} else if (*n->digits == '0' && len > 1 && isdigit((uint8_t)n->digits[1])) {
		bool stays = kind == THE_READING && may_start_with_status(s, n);

		/* A minus may take the place of a zero or of a blank, or add a column */
		if (lead == 1 && *n->start == '-')
			append(text, size, "[-+ 0-9]?");
		else
			append(text, size, lead ? SIGN "+" : "-?");
		append(text, size, "%s[-0-9%s]{%d}", stays ? "[-0]" : "", mark, len - stays);
	} else if (n->blanks > 1 || (n->blanks && *n->start != ' ')) {
		bool apart = *n->start == '+' || (after_digit && !after_status && kind == FIELD);

		append(text, size, "%s[-+ 0-9%s]{%d}", apart ? SIGN : "", mark, lead + len - apart);
		token->padded = n->exponent == n->end;
	} else {
		bool may_fill = kind == FIELD && after_label && !isalpha((uint8_t)n->start[-1]);
		bool apart = *n->start == '+' || after_digit ||
			     (after_label && n->blanks && !may_fill);

		/* After a status digit, a single blank is padding that a heavier load fills */
		if (after_status && kind == THE_READING && n->exponent == n->end)
			append(text, size, "[0-9%s]{%d}|", mark, lead + len);
		append(text, size, apart ? SIGN "+" : SIGN "*");
		print_unpadded(text, size, n, kind == THE_READING);
	}

	if (n->exponent < n->end)
		append(text, size, "[Ee][-+][0-9]{%d}", (int)(n->end - n->exponent - 2));
}

static bool has_unit(const struct splitter *s, const struct number *n)
{
	struct frame frame = { .at = (uint8_t *)n->end, .end = (uint8_t *)s->end };

	take(&frame, " ");

	return take_word(&frame, UNITS) && (frame.at == frame.end || !isalnum(*frame.at));
}

/* Tells whether the word before the number is one such as "Status:" */
static bool has_status_label(const struct splitter *s, const struct number *n)
{
	const char *end = n->start, *start;

	while (end > s->line && (end[-1] == ':' || end[-1] == '=' || end[-1] == ' '))
		end--;
	for (start = end; start > s->line && isalpha((uint8_t)start[-1]);)
		start--;

	return is_one_of(STATUS_LABELS, formatted("%.*s", (int)(end - start), start));
}

/* Tells a quantity from a status, an address or a part of a label. In doubt it is none. */
static bool is_measured(const struct splitter *s, const struct number *n)
{
	const struct number *reading = s->reading;
	uint8_t before = n->digits > s->line ? n->digits[-1] : 0;
	uint8_t label = n->start > s->line ? n->start[-1] : 0;
	int len = n->end - n->digits;

	/* A part of a code such as 1.7.0 */
	if (n->mark == '.' && n->end + 1 < s->end && *n->end == '.' && isdigit((uint8_t)n->end[1]))
		return false;
	if (before == '.' && n->digits - 1 > s->line && isdigit((uint8_t)n->digits[-2]))
		return false;

	if (!n->mark && has_status_label(s, n))
		return false;
	if (s->loose || n->mark || n->exponent < n->end || has_unit(s, n))
		return true;

	/* It has the padding or the sign of a weight, or as many digits */
	if ((n->blanks > 2 && n->end - n->start > 5) || (before == '+' && len > 1))
		return true;
	if (len > 4 && (*n->digits != '0' || (n->end < s->end && isalpha((uint8_t)*n->end)) ||
			(reading && len == reading->end - reading->digits)))
		return true;

	/* A plain number counts after a label, or as a field of its own before the reading */
	if (len < 2 || *n->digits == '0' || isalpha(before))
		return false;

	return label == ':' || label == '=' ||
	       (label && reading && n->end < reading->start && !isalnum((uint8_t)*n->end));
}

/* Returns the end of a time such as 14:55 or a date such as 2024-01-31 at @at, or NULL */
static const char *skip_clock(const char *at, const char *end)
{
	unsigned int parts = 1;
	char mark;

	at = skip(at, end, " ");
	if (skip(at, end, DIGITS) == at)
		return NULL;

	at = skip(at, end, DIGITS);
	mark = skip(at, end, ":/.-") > at ? *at : 0;
	for (; mark && at < end && *at == mark && skip(at + 1, end, DIGITS) > at + 2; parts++)
		at = skip(at + 1, end, DIGITS);

	return parts >= (mark == ':' ? 2U : 3U) ? at : NULL;
}

static void add_context(struct splitter *s, const char *at, const char *end)
{
	char mark = s->reading && s->reading->mark ? s->reading->mark : '.';
	struct number n;

	while (at < end) {
		const char *clock = skip_clock(at, end), *digits_end = skip(at, end, DIGITS);

		if (clock) {
			add_token(s, FIELD, " *[0-9]+[:/.-][0-9:/.-]+");
			at = clock;
		} else if (number_at(at, end, mark, &n) && is_measured(s, &n)) {
			add_number(s, &n, FIELD);
			at = n.end;
		} else if (s->loose && *at == ' ') {
			add_token(s, FIELD, BLANKS);
			at = skip(at, end, " ?");
		} else {
			do
				add_token(s, LITERAL, (char []){ *at == '?' ? ' ' : *at, '\0' });
			while (++at < digits_end);
		}
	}
}

static bool ends_in_unit(const char *line, size_t len)
{
	for (size_t at = len > 3 ? len - 3 : 0; at < len; at++) {
		struct frame frame = { .at = (uint8_t *)line + at, .end = (uint8_t *)line + len };

		if (take_word(&frame, UNITS) && frame.at == frame.end)
			return true;
	}

	return false;
}

/*
 * A steady load gives one line over and over, and in one of forty such lines some checksum is
 * right by chance. So the end of the line must also look like nothing else.
 */
static bool may_be_checksum(const char *line, size_t len, unsigned int width, bool framed)
{
	uint8_t before = line[len - width - 1], last = line[len - 1];

	if (width == 1 && !isprint(last))
		return true;
	if (width == 1)
		return framed && !ends_in_unit(line, len) &&
		       (ispunct(last) || (islower(last) && ends_in_unit(line, len - 1)));
	if (before == '*' || !isdigit(last) || !isdigit((uint8_t)line[len - 2]))
		return true;

	return memcmp(line + len - 2, "00", 2) &&
	       (isalpha(before) || (framed && !strchr(".:= ", before)));
}

const struct checksum *guess_checksum(const char *line, size_t len, bool framed)
{
	for (const struct checksum *each = checksums; each->width && len > 3; each++)
		if ((framed || !each->start) && may_be_checksum(line, len, each->width, framed) &&
		    checksum_holds(each, (const uint8_t *)line, len))
			return each;

	return NULL;
}

void shape_of_line(struct shape *shape, const char *line, size_t len, const struct number *reading,
		   const struct checksum *checksum)
{
	const char *end = line + len - (checksum ? checksum->width : 0);
	const char *after = reading ? reading->end : line, *next = skip(after, end, " ");
	struct splitter s = { shape, line, end, reading, false };

	shape->count = 0;
	shape->lines = 1;
	if (reading) {
		add_context(&s, line, reading->start);
		add_number(&s, reading, THE_READING);
	}

	/* A reading that is aligned to the left has its padding behind it */
	if (reading && reading->blanks < 2 && next - after > 1 &&
	    skip(next, s.end, DIGITS "+-") == next) {
		add_token(&s, FIELD, BLANKS);
		after = skip(next, s.end, " ?");
	}

	add_context(&s, after, end);
	if (checksum)
		add_token(&s, FIELD, checksum->width == 1 ? "." : "..");
}

void shape_loosely(struct shape *shape, const char *line, size_t len)
{
	struct splitter s = { shape, line, line + len, NULL, true };

	shape->count = 0;
	shape->lines = 1;
	add_context(&s, line, s.end);
}
