/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns the bytes that a scale or a meter sends into readings. A frame is one message of
 * the instrument, usually a line. This is pure code, with no I/O and no clock.
 */
#ifndef INSTRUMENTS_H
#define INSTRUMENTS_H

#include <regex.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "checksum.h"
#include "rule.h"

/* This value replaces a byte that arrived with a framing or parity error */
#define LINE_ERROR	(-1)
#define MAX_DECIMALS	9
#define MAX_TEXT	(NUMBER_MAX_LINE + 1)
#define MAX_SEQUENCE	64
#define MAX_UNIT	16
#define MAX_WORD_GROUPS	8

/* So many lines in a row are more than a maker's frame has, and put a capture's reading out */
#define MAX_MISSES	3

/* The size of a text that holds @len bytes, each written as an escape such as \x02 */
#define ESCAPED(len)	(4 * (len) + 1)

/* What the bytes so far amount to. From FAULT on, the frame is about the display's number. */
enum verdict {
	NO_FRAME,
	UNFINISHED,	/* It may be a frame, but the bytes that follow will decide */
	DAMAGED,	/* A frame that is cut, or fails its checksum */
	UNKNOWN,	/* A line or frame that the format does not understand */
	IGNORED,	/* One that is passed over, as the user may ask. It confirms nothing. */
	NO_READING,	/* A valid frame that holds something else, such as a tare */
	FAULT,		/* The instrument reports an overload or an error */
	DOUBTFUL,	/* A reading that counts only if the next frame has the same length */
	READING,
};

/* How well a frame shows that the instrument speaks this format and no other */
enum proof {
	PROOF_CLEAR,
	PROOF_NONE,
	PROOF_IF_SHOWN,	/* Only the number on the instrument's own display can confirm it */
	PROOF_TWO_WAYS,	/* Another format reads a different number in the same frame */
};

enum told {
	UNTOLD,
	TOLD_NO,
	TOLD_YES,
};

static inline enum told told(bool yes)
{
	return yes ? TOLD_YES : TOLD_NO;
}

/* What a frame tells beside its number. All zeros tell nothing. */
struct scale_status {
	enum told net, motion;
	char unit[MAX_UNIT];	/* Printable ASCII, spelt one way for all makers, or empty */
};

struct frame;

/* A maker's format */
struct instrument {
	const char *name, *makers;
	const char *speed, *format;	/* The usual settings of the line, as "9600" and "8N1" */
	const char *request;		/* The command that asks for a reading, or NULL */
	unsigned int every_ms;		/* How often to ask, or 0 if it usually sends by itself */
	bool prints;			/* The request prints a ticket: "learn" never sends it */
	bool rounds;			/* A reading may be rounded to fit the display */
	bool implied_mark;		/* It may omit the decimal mark, so "decimals" applies */
	bool tickets;			/* Gross, tare and net may come in frames of their own */
	bool addressed;			/* A frame may carry an RS-485 address */
	const char *ends;		/* parse() runs at these bytes. ends[0] is in any frame. */
	bool inner_end;			/* ends[0] may also stand in a frame's middle */
	enum verdict (*parse)(struct frame *frame);
};

/* A few bytes that may include NUL, such as a request or the end of a line */
struct sequence {
	uint8_t data[MAX_SEQUENCE];
	size_t len;
};

struct line {
	uint8_t data[MAX_TEXT];
	size_t len;
};

enum pattern {
	PATTERN_MATCH,
	PATTERN_FAULT,
	PATTERN_IGNORE,
	PATTERN_NET,	/* This and the next say yes if they match a reading's line, and else no */
	PATTERN_MOTION,
	PATTERN_UNIT,	/* Its first group, or else all that it matches, is the unit */
	PATTERNS
};

/* A format that the user describes with regular expressions. It starts as zeros. */
struct custom_format {
	regex_t regex[PATTERNS];
	bool has[PATTERNS];
	unsigned int word_groups;
	const char *pattern;	/* The text of the match, or NULL if the user gave none */
	const struct checksum *checksum;	/* It may be NULL */
	bool text;		/* The match's first group is text, and not a number */
	struct sequence end;	/* If it is empty, CR, LF or ETX ends a line */
};

/* The frames that have come with no pause between them */
struct ticket {
	enum { TICKET_NOTHING, TICKET_GROSS, TICKET_NET, TICKET_BOTH } has;
	unsigned int others;	/* The frames since that weight */

	/* The gross weight that is held back. See struct reader. */
	char text[MAX_TEXT];
	struct scale_status status;
	enum proof proof;
	bool confirms;
};

/* Set @instrument or @custom, and perhaps the next three. Zero the rest. */
struct reader {
	const struct instrument *instrument;
	const struct custom_format *custom;
	unsigned int decimals;	/* The digits after the decimal mark, if none is sent */
	char only_address[3];	/* Frames with another address are IGNORED, unless it is empty */
	struct number_marks marks;	/* For a custom format */

	/* These describe the last frame */
	char text[MAX_TEXT];	/* Its reading, in the form that number_read() gives */
	struct scale_status status;	/* It goes with @text */
	struct line line;	/* Its bytes, or for several the first line */
	unsigned int frames;	/* How many frames an UNKNOWN stands for, and else 1 */
	const char *doubt;	/* The cause of a FAULT that the instrument did not report */
	bool may_be_cut;	/* It is DOUBTFUL only since it may have lost its start */
	size_t frame_len;
	enum proof proof;
	char address[3];
	bool refusal;		/* See struct frame */
	bool confirms;		/* It shows that the DOUBTFUL reading before it was valid */

	unsigned long damaged;	/* The number of frames that could not be read */
	bool waiting;		/* Call reader_idle() if no byte follows soon */

	/* The rest is private */
	uint8_t bytes[MAX_TEXT + MAX_SEQUENCE];
	size_t len;
	size_t counted;		/* So many of @bytes have been counted as misses already */
	unsigned int lines;	/* The lines in the rest, which lack the format's own end */
	size_t longest;		/* The length of the longest frame that was understood */
	bool in_step;		/* @bytes begin at the start of a frame */
	bool unfinished;	/* They may be a frame, but the next bytes will decide */
	bool broken;		/* Some bytes of this line are lost */
	int memory;		/* See struct frame */
	size_t width;		/* The length of the last number, as it was sent */
	size_t last_len, last_width;	/* @frame_len and @width of the last reading */
	unsigned int alike;	/* The readings in a row that had both of those lengths */
	size_t steady_len;	/* The length that many frames in a row have had, or 0 */
	struct scale_status last_status;
	bool doubted;		/* The last reading was DOUBTFUL */
	struct ticket ticket;
};

/* reader.c: takes the next byte, or LINE_ERROR. Only a READING may be shown. */
enum verdict reader_byte(struct reader *reader, int byte);

/* Tells the reader that no byte has followed the last one */
enum verdict reader_idle(struct reader *reader);

/*
 * Drops an unfinished frame after a pause, and returns UNKNOWN if there was one. If there was, or
 * without @in_step, the next byte may come from the middle of a frame.
 */
enum verdict reader_restart(struct reader *reader, bool in_step);

/* custom.c: returns as pattern_compile() does. A @pattern that is NULL or empty is left out. */
int custom_compile(struct custom_format *custom, enum pattern which, const char *pattern);
void custom_free(struct custom_format *custom);

/* The part of reader_byte() for a custom format */
enum verdict custom_byte(struct reader *reader, int byte);

/* ticket.c: returns what counts of the frame that has just come, or of a pause */
enum verdict ticket_frame(struct reader *reader, enum verdict verdict);
enum verdict ticket_end(struct reader *reader);

/*
 * units.c: spells the unit that stands, perhaps among blanks, from @at to @end. With @initials,
 * a capital alone is a weight's: K is kg, and not kelvin. What is no unit leaves @unit empty.
 */
void unit_spell(char unit[MAX_UNIT], const uint8_t *at, const uint8_t *end, bool initials);

/* context.c: returns why the number in @group is in doubt, given the rest of its line, or NULL */
const char *context_doubt(const struct custom_format *custom, const uint8_t *line, size_t len,
			  regmatch_t match, regmatch_t group);

/* pattern.c: returns the limit that the pattern breaks, in words, or NULL */
const char *pattern_excess(const char *pattern);

/* How many groups that hold only words, as (GS|NT) does, stand before the reading's group */
unsigned int pattern_word_groups(const char *pattern);

/* Whether it has @word outside all parentheses, and whether a dash is just before that group */
bool pattern_spells(const char *pattern, const uint8_t *word, size_t len);
bool pattern_has_dash(const char *pattern);

/* escapes.c: reads text with C's escapes. Returns false if it is malformed or too long. */
bool sequence_parse(const char *text, struct sequence *sequence);

/* Writes @len bytes with C's escapes into @text, which has ESCAPED(@len) bytes, and returns it */
char *escape(const void *bytes, size_t len, char *text);

/* As regcomp() for POSIX extended syntax, but \r, \n, \t and \xHH stand for their bytes */
int pattern_compile(regex_t *regex, const char *pattern);

#endif /* INSTRUMENTS_H */
