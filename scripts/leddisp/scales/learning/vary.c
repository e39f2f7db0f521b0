// SPDX-License-Identifier: GPL-2.0
/* Lets the usual words of a shape vary, and writes the patterns that tell which of them came */

#include <stdlib.h>
#include <string.h>

#include "words.h"

/* Makes @len tokens one field, whose pattern is still empty */
static struct token *join(struct shape *shape, size_t at, size_t len)
{
	for (size_t i = at; i < at + len; i++)
		shape->tokens[i] = (struct token){ .kind = FIELD };

	return &shape->tokens[at];
}

static bool is_padding(const struct shape *shape, size_t i)
{
	const char *text = shape->tokens[i].text;

	return i < shape->count && (!strcmp(text, " ") || !strcmp(text, BLANKS));
}

/*
 * Writes a padded reading anew, to end in a digit: a blank that pads a shorter unit must not stand
 * in for a lost one. If a label has another length, the reading may take up that @slack.
 */
static void fit_reading(struct token *reading, int slack)
{
	char *count = strrchr(reading->text, '{'), set[sizeof(reading->text)];
	int columns = atoi(count + 1) - 1;

	*count = '\0';
	strcpy(set, reading->text);
	append(reading->text, sizeof(set), "{%d}[0-9.]", columns);
	if (slack && columns + slack > 0)
		append(reading->text, sizeof(set), "|%s{%d}[0-9.]", set, columns + slack);
}

/* A unit of another length has other blanks around it */
static void vary_unit(struct shape *shape, const struct word *word)
{
	size_t start = word->at, end = word->at + word->len;
	struct token *token;

	while (is_padding(shape, start - 1))
		start--;
	while (is_padding(shape, end))
		end++;

	join(shape, start, end - start);
	token = &shape->tokens[word->at];
	append(token->text, sizeof(token->text), BLANKS "(%s)" BLANKS, word->choices);
}

/* How much longer the word that was heard is than the other of its two */
static int excess(const struct word *word)
{
	return 2 * word->len + 1 - strlen(word->choices);
}

/* Returns whether the blanks after the reading may now vary too */
static bool vary(struct shape *shape, const struct word *word, bool varies)
{
	bool unit = word->kind == WORD_UNIT && word->own, several = strchr(word->choices, '|');
	char heard[MAX_UNIT] = "";
	struct token *token;

	if (unit && varies && several && !word->letter) {
		vary_unit(shape, word);
		return true;
	}
	if (!unit && !varies)
		return false;

	for (size_t i = 0; i < word->len; i++)
		heard[i] = shape->tokens[word->at + i].last;
	token = join(shape, word->at, word->len);
	append(token->text, sizeof(token->text), "(%s)", varies ? word->choices : heard);

	return false;
}

/* The pattern is tied to an end of the line, since its word may stand elsewhere too */
static bool write_word(const struct shape *shape, const struct word *word, size_t reading,
		       char pattern[MAX_PATTERN])
{
	const char *yes = word->kind == WORD_UNIT ? strchr(shape->tokens[word->at].text, '(') :
						    strchr(word->choices, '|') + 1;

	if (word->at < reading)
		return append(pattern, MAX_PATTERN, "^") &&
		       shape_print(shape, 0, word->at, pattern, MAX_PATTERN) &&
		       append(pattern, MAX_PATTERN, "%s", yes);

	return append(pattern, MAX_PATTERN, "%s", yes) &&
	       shape_print(shape, word->at + word->len, shape->count, pattern, MAX_PATTERN) &&
	       append(pattern, MAX_PATTERN, "$");
}

bool words_write(struct shape *shape, const struct words *words, unsigned int kinds,
		 struct finding *finding)
{
	const struct word *end = words->each + words->count;
	char * const patterns[] = {
		[WORD_NET] = finding->net, [WORD_UNIT] = finding->unit,
		[WORD_MOTION] = finding->motion,
	};
	size_t reading = shape_reading(shape);
	bool fits, loose = false;
	int slack = 0;

	for (const struct word *word = words->each; word < end; word++) {
		loose |= vary(shape, word, word->kind & kinds);
		if (word->kind & kinds & WORD_NET && word->at < reading)
			slack = excess(word);
	}
	if (shape->tokens[reading].padded && (loose || slack))
		fit_reading(&shape->tokens[reading], slack);

	*finding->net = '\0';
	*finding->motion = '\0';
	*finding->unit = '\0';
	fits = shape_print_line(shape, finding->match, MAX_PATTERN);
	for (const struct word *word = words->each; word < end && fits; word++)
		if (word->own)
			fits = write_word(shape, word, reading, patterns[word->kind]);

	return fits;
}
