/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Cuts a stream of text into messages for a display, in constant memory.
 *
 * A message is one line, or one part of a line that is longer than MAX_MESSAGE.
 * The stream is UTF-8, and may have any line ends and a terminal's escapes.
 */
#ifndef LINES_H
#define LINES_H

#include "base/base.h"

#define LINES_BUFFER	65536

/* To cut a long line, we must have this much of it: the longest message and one more character */
#define CUT_VIEW	(MAX_MESSAGE + MAX_UTF8)

/* How far a terminal's escape sequence has come */
enum escape { ESCAPE_NONE, ESCAPE_START, ESCAPE_INTERMEDIATE, ESCAPE_CONTROL, ESCAPE_STRING };

struct lines {
	int fd;
	bool ended;		/* The input has ended, or cannot be read */
	int read_errno;		/* Why it cannot be read, or 0 */
	bool refused;		/* A line was not UTF-8, and standard error has been told */
	enum escape escape;
	bool after_cr;		/* The last byte was a CR that ended a line */

	/* A progress line such as "\r10%" has no end, so a copy of it is shown after a pause */
	bool cr_leads;		/* The writer starts its lines with CR, and does not end them */
	bool read_began_with_cr;	/* And that read had no LF */
	size_t last_len;	/* The length of the line that has no end yet */
	size_t previewed;	/* How much of that line has already been shown as a copy */

	bool in_line;		/* The last message was a part of a line that goes on */
	uint8_t *text;		/* The text, with LF as line end. The caller frees it. */
	size_t start, end;	/* The range of @text that has not been taken yet */
};

/* lines.c: these two set up @lines. A @text that has no line counts as one empty line. */
void lines_from_fd(struct lines *lines, int fd);
int lines_from_text(struct lines *lines, const char *text, struct error *error);

/* Waits until there is a message. Returns false at the end of the input. */
bool lines_wait(struct lines *lines);

/* Tells whether there is a message now. If not, one may come when @fd is readable. */
bool lines_ready(struct lines *lines);

/* Drops the whole lines that have arrived before the newest line that is not empty */
void lines_skip(struct lines *lines);

/* Copies the next message, without trailing blanks, and returns its length. Bad text is dashes. */
size_t lines_take(struct lines *lines, char message[MAX_MESSAGE]);

/* escapes.c: follows the stream a byte at a time, and tells whether @byte is part of an escape */
bool escape_takes(enum escape *state, uint8_t byte);

/* cut.c: returns where to cut @text, which has CUT_VIEW bytes: between words, or else characters */
size_t cut_part(const uint8_t *text);

/* Returns the length of @text without its trailing blanks. @len must not split a character. */
size_t cut_blanks(const uint8_t *text, size_t len);

#endif /* LINES_H */
