// SPDX-License-Identifier: GPL-2.0-or-later
/* Cuts a stream of text into messages, in constant memory */

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lines.h"

#define READ_SIZE	4096

/* In the place of a line that is not UTF-8, so that the line before it does not stay */
#define NO_TEXT		"--"

/* A writer that never pauses must not keep lines_skip() from returning */
#define MAX_SKIP_NS	(500 * NS_PER_MS)

/* The pause after which a progress line counts as whole: three characters at 300 baud */
#define QUIET_MS	100

static void end_line(struct lines *lines)
{
	if (lines->previewed && lines->previewed == lines->last_len)
		lines->end -= lines->previewed;
	else
		lines->text[lines->end++] = '\n';

	lines->last_len = 0;
	lines->previewed = 0;
}

/* Only an LF makes an empty line */
static void put_byte(struct lines *lines, uint8_t byte)
{
	if (escape_takes(&lines->escape, byte))
		return;

	if (byte == '\r' && lines->last_len) {
		end_line(lines);
		lines->after_cr = true;
	} else if (byte == '\r') {
		lines->cr_leads = true;
	} else if (byte == '\n') {
		if (!lines->after_cr)
			end_line(lines);
		lines->after_cr = false;
		lines->cr_leads = false;
	} else {
		lines->text[lines->end++] = byte;
		lines->last_len++;
		lines->after_cr = false;
	}
}

/* The last line needs no line end */
static void finish(struct lines *lines)
{
	lines->ended = true;
	if (lines->last_len)
		end_line(lines);
}

static bool has_room(const struct lines *lines)
{
	return lines->end - lines->start <= LINES_BUFFER;
}

/*
 * The end of a line such as "\r10%" comes only with the next one. So a copy
 * is queued now, and the line itself only if it has grown by then.
 */
static bool awaits_preview(const struct lines *lines)
{
	return (lines->cr_leads || lines->read_began_with_cr) &&
	       lines->last_len > lines->previewed && lines->last_len <= MAX_MESSAGE &&
	       is_utf8(lines->text + lines->end - lines->last_len, lines->last_len);
}

static void preview(struct lines *lines)
{
	uint8_t *end = lines->text + lines->end;

	*end = '\n';
	memcpy(end + 1, end - lines->last_len, lines->last_len);
	lines->end += 1 + lines->last_len;
	lines->previewed = lines->last_len;
}

/* One read. Returns false if nothing came within @timeout, which is as for poll(). */
static bool fill(struct lines *lines, int timeout)
{
	struct pollfd input = { .fd = lines->fd, .events = POLLIN };
	bool unended = awaits_preview(lines);
	int ready = poll(&input, 1, unended ? QUIET_MS : timeout);
	uint8_t raw[READ_SIZE];
	ssize_t len;

	if (ready < 0 || (!ready && !unended))
		return false;

	lines->end -= lines->start;
	memmove(lines->text, lines->text + lines->start, lines->end);
	lines->start = 0;

	if (!ready) {
		preview(lines);
		return true;
	}

	len = read(lines->fd, raw, sizeof(raw));
	if (len < 0 && errno == EAGAIN)
		return false;
	if (len < 0) {
		lines->read_errno = errno;
		lines->ended = true;
		return false;
	}

	lines->read_began_with_cr = len > 1 && raw[0] == '\r' && !memchr(raw, '\n', len);
	for (ssize_t at = 0; at < len; at++)
		put_byte(lines, raw[at]);
	if (!len)
		finish(lines);

	return true;
}

void lines_from_fd(struct lines *lines, int fd)
{
	/* Beyond a full buffer there must be room for one read, or for a preview, which is less */
	*lines = (struct lines){ .fd = fd, .text = must_have(malloc(LINES_BUFFER + READ_SIZE)) };
}

int lines_from_text(struct lines *lines, const char *text, struct error *error)
{
	if (!is_utf8(text, strlen(text)))
		return fail_not_utf8(error, NULL);

	*lines = (struct lines){ .fd = -1, .text = must_have(malloc(strlen(text) + 1)) };
	while (*text)
		put_byte(lines, *text++);
	if (!lines->end)
		end_line(lines);
	finish(lines);

	return 0;
}

static bool has_message(const struct lines *lines)
{
	size_t len = lines->end - lines->start;

	return len >= CUT_VIEW || memchr(lines->text + lines->start, '\n', len);
}

bool lines_wait(struct lines *lines)
{
	while (!has_message(lines) && !lines->ended)
		fill(lines, -1);

	return has_message(lines);
}

/* The second read is for a preview. There is no third, so a flood cannot hold the caller. */
bool lines_ready(struct lines *lines)
{
	for (int reads = 0; reads < 2 && !has_message(lines) && !lines->ended; reads++)
		fill(lines, 0);

	return has_message(lines);
}

/* Where the newest whole line that is not empty starts, or else the newest whole line */
static size_t find_newest(const struct lines *lines)
{
	const uint8_t *first = lines->text + lines->start, *newest = NULL;
	const uint8_t *end = memrchr(first, '\n', lines->end - lines->start);

	while (end) {
		const uint8_t *before = memrchr(first, '\n', end - first);
		const uint8_t *line = before ? before + 1 : first;

		if (cut_blanks(line, end - line))
			return line - lines->text;
		newest = newest ?: line;
		end = before;
	}

	return (newest ?: first) - lines->text;
}

void lines_skip(struct lines *lines)
{
	int64_t deadline = now_ns() + MAX_SKIP_NS;
	struct stat status;

	if (lines->in_line)
		return;
	if (!fstat(lines->fd, &status) && S_ISREG(status.st_mode))
		deadline = INT64_MAX;

	do
		lines->start = find_newest(lines);
	while (!lines->ended && has_room(lines) && now_ns() < deadline && fill(lines, 0));
}

/* One bad line must not end a program that follows a log, nor many fill the journal */
static size_t refuse(struct lines *lines, char message[MAX_MESSAGE])
{
	struct error error;

	if (!lines->refused) {
		fail_not_utf8(&error, NULL);
		warnx("a line is shown as " NO_TEXT ": %s", error.text);
	}
	lines->refused = true;

	return stpcpy(message, NO_TEXT) - message;
}

size_t lines_take(struct lines *lines, char message[MAX_MESSAGE])
{
	uint8_t *text = lines->text + lines->start;
	size_t len = lines->end - lines->start;
	uint8_t *end = memchr(text, '\n', len < CUT_VIEW ? len : CUT_VIEW);

	/* No character reads past a line end, so a line that has one needs no more in view */
	lines->in_line = !end || end - text > MAX_MESSAGE;
	len = lines->in_line ? cut_part(text) : (size_t)(end - text);
	lines->start += len + !lines->in_line;
	len = cut_blanks(text, len);
	if (!is_utf8(text, len))
		return refuse(lines, message);
	memcpy(message, text, len);

	return len;
}
