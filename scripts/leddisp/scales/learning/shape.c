// SPDX-License-Identifier: GPL-2.0
/* Merges the shapes of lines, and prints one as a regular expression */

#include <ctype.h>

#include "scales/instruments/frame.h"
#include "shape.h"

static bool is_status(const struct token *token)
{
	return token->kind == LITERAL && (isalnum((uint8_t)token->last) || token->last == ' ');
}

bool shape_merge(struct shape *shape, const struct shape *line)
{
	if (shape->count != line->count)
		return false;

	for (size_t i = 0; i < shape->count; i++) {
		const struct token *ours = &shape->tokens[i], *its = &line->tokens[i];

		/* Another field keeps the pattern that it had first, whatever its size is now */
		if (ours->kind != its->kind ||
		    (ours->kind != FIELD && strcmp(ours->text, its->text) &&
		     !(is_status(ours) && is_status(its))))
			return false;
	}

	for (size_t i = 0; i < shape->count; i++) {
		struct token *ours = &shape->tokens[i];
		char byte = line->tokens[i].last;

		if (!is_status(ours))
			continue;
		if (!strchr(ours->text, byte))
			append(ours->text, sizeof(ours->text), "%c", byte);
		ours->changes += byte != ours->last;
		ours->last = byte;
	}
	shape->lines++;

	return true;
}

static bool is_digit_token(const struct shape *shape, size_t i)
{
	const char *text = shape->tokens[i].text;

	return i < shape->count && shape->tokens[i].kind == LITERAL && *text &&
	       !text[strspn(text, DIGITS)];
}

static bool keeps_changing(const struct shape *shape, size_t i)
{
	unsigned int changes = shape->tokens[i].changes;

	/* One step of a digit may be all that was heard of a counter */
	return changes > is_digit_token(shape, i) && 3 * changes > shape->lines;
}

/* Returns how many digits from token @i on are a counter, such as a line's serial number */
static size_t counter_at(const struct shape *shape, size_t i)
{
	bool counts = false;
	size_t len = 0;

	for (; is_digit_token(shape, i + len); len++)
		counts |= keeps_changing(shape, i + len) && strlen(shape->tokens[i + len].text) > 2;

	return counts ? len : 0;
}

bool shape_alternates(const struct shape *shape)
{
	for (size_t i = 0; i < shape->count; i += counter_at(shape, i) ?: 1)
		if (!counter_at(shape, i) && keeps_changing(shape, i))
			return true;

	return false;
}

static bool is_blank(const struct shape *shape, size_t i)
{
	return i < shape->count && shape->tokens[i].kind == LITERAL &&
	       !strcmp(shape->tokens[i].text, " ");
}

static bool print_literal(const char *seen, char *pattern, size_t size)
{
	/* A pattern sees this in the place of a NUL */
	uint8_t byte = *seen ?: '\x1a';

	if (*seen && seen[1])
		return append(pattern, size, "[%s]", seen);
	if (!isprint(byte) || byte == '"')
		return append(pattern, size, "\\x%02x", byte);

	return append(pattern, size, strchr("$()*+.[\\^{|", byte) ? "\\%c" : "%c", byte);
}

size_t shape_reading(const struct shape *shape)
{
	size_t i = 0;

	while (i < shape->count && shape->tokens[i].kind != THE_READING)
		i++;

	return i;
}

bool shape_print(const struct shape *shape, size_t from, size_t to, char *pattern, size_t size)
{
	bool fits = true;

	for (size_t i = from, len; i < to && fits; i += len ?: 1) {
		const struct token *token = &shape->tokens[i];

		len = counter_at(shape, i);
		if (len) {
			bool touches = i + len < shape->count && token[len].kind != LITERAL;

			fits = append(pattern, size, touches ? "[0-9]{%zu}" : "[0-9]+", len);
		} else if (is_blank(shape, i)) {
			while (i + len < to && is_blank(shape, i + len))
				len++;
			fits = append(pattern, size, len > 1 ? "[ ?]{%zu}" : "[ ?]", len);
		} else if (token->kind == LITERAL) {
			fits = print_literal(token->text, pattern, size);
		} else {
			fits = append(pattern, size, token->kind == FIELD ? "%s" : "(%s)",
				      token->text);
		}
	}

	return fits;
}

bool shape_print_line(const struct shape *shape, char *pattern, size_t size)
{
	strcpy(pattern, "^");

	return shape_print(shape, 0, shape->count, pattern, size) && append(pattern, size, "$");
}

bool line_matches(const char *pattern, const char *line)
{
	regex_t regex;
	bool found;

	if (pattern_compile(&regex, pattern))
		return false;
	found = !regexec(&regex, line, 0, NULL, 0);
	regfree(&regex);

	return found;
}
