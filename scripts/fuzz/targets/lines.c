// SPDX-License-Identifier: GPL-2.0
/*
 * Any stream to "leddisp say": each message is one line of UTF-8 that the driver takes, and the
 * same text as an argument gives the same messages. The first byte says how often the rest comes.
 *
 * Tool sources: scripts/leddisp/displays/lines scripts/leddisp/base/error.c
 * Tool sources: scripts/leddisp/base/unicode.c scripts/leddisp/base/util.c
 */

#include <stdlib.h>
#include <string.h>

#include "../file.h"
#include "../fuzz.h"
#include "displays/lines/lines.h"

/* The warning about a bad line would fill the log */
void fuzz_init(void)
{
	stderr = fopen("/dev/null", "w");
}

/* @whole is NULL if there is nothing to compare with */
static const char *check_messages(struct lines *stream, struct lines *whole, bool latest)
{
	char message[MAX_MESSAGE], other[MAX_MESSAGE];

	while (lines_wait(stream)) {
		size_t len;

		if (latest)
			lines_skip(stream);
		len = lines_take(stream, message);
		if (!is_utf8(message, len) || memchr(message, '\n', len) ||
		    memchr(message, '\r', len) || memchr(message, '\033', len))
			return "a message is not one line of UTF-8";
		if (whole && (!lines_wait(whole) || lines_take(whole, other) != len ||
			      memcmp(message, other, len)))
			return "a stream reads otherwise than an argument";
	}

	return NULL;
}

const char *fuzz_property(const uint8_t *data, size_t len)
{
	struct lines stream, whole = { };
	bool latest, comparable;
	size_t times, size;
	struct error error;
	const char *wrong;
	char *text;

	if (!len--)
		return NULL;
	latest = *data & 1;
	times = *data < 0xf8 ? 1 : 20;
	size = times * len;
	text = calloc(size + 1, 1);
	while (times--)
		memcpy(text + times * len, data + 1, len);

	comparable = !latest && strlen(text) == size && !lines_from_text(&whole, text, &error);
	lines_from_fd(&stream, file_with(text, size));
	wrong = check_messages(&stream, comparable ? &whole : NULL, latest);

	free(stream.text);
	free(whole.text);
	free(text);

	return wrong;
}
