/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The shape of a line is what may change in it and what may not: numbers that were measured
 * become fields, and every other byte stays literal. A shape prints as a regular expression.
 */
#ifndef SHAPE_H
#define SHAPE_H

#include "base/base.h"
#include "learning.h"

/* A longer line is not learnt */
#define MAX_LINE	192

/* Many balances put a "?" in a blank's place while the load moves */
#define BLANKS		"[ ?]*"

/* A number in a line, such as "-  12.50" or "+1.2E+01" */
struct number {
	const char *start;	/* Its padding and sign begin here */
	const char *digits, *exponent, *end;	/* Without an exponent, @exponent is @end */
	char mark;		/* Its decimal mark, or NUL */
	unsigned int blanks;
};

struct token {
	enum { LITERAL, FIELD, THE_READING } kind;
	char text[80];		/* A field's pattern, or each byte that was seen in this place */
	char last;		/* The byte that was seen here last */
	unsigned int changes;	/* How often it differed from the line before */
	bool measured;		/* The field is a number */
	bool padded;		/* Blanks keep it to the columns that its pattern ends in, as {8} */
};

struct shape {
	struct token tokens[MAX_LINE + 1];
	size_t count;
	unsigned int lines;	/* How many lines were merged into it */
};

/* split.c: reads the number at @at, with @mark as its decimal mark. False if none starts there. */
bool number_at(const char *at, const char *end, char mark, struct number *number);

/* Makes the shape of a line. Its @reading, the number to show, and its @checksum may be NULL. */
void shape_of_line(struct shape *shape, const char *line, size_t len, const struct number *reading,
		   const struct checksum *checksum);

/* The same for a line that is never shown: any number and any padding may change */
void shape_loosely(struct shape *shape, const char *line, size_t len);

/* Returns the checksum that the line ends in, or NULL. @framed: an STX stood before it. */
const struct checksum *guess_checksum(const char *line, size_t len, bool framed);

/* shape.c: if the two differ only in letters and digits, adds @line's and returns true */
bool shape_merge(struct shape *shape, const struct shape *line);

/* Tells whether the lines that were merged take turns, as gross and net do */
bool shape_alternates(const struct shape *shape);

/* The place of the reading among the tokens */
size_t shape_reading(const struct shape *shape);

/* Appends the pattern of the tokens from @from up to @to. False if @size is too small. */
bool shape_print(const struct shape *shape, size_t from, size_t to, char *pattern, size_t size);

/* Writes the pattern of a whole line of this shape. False if @size is too small. */
bool shape_print_line(const struct shape *shape, char *pattern, size_t size);

bool line_matches(const char *pattern, const char *line);

#endif /* SHAPE_H */
