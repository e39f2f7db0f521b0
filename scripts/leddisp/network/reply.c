// SPDX-License-Identifier: GPL-2.0-or-later
/* What leaves the service as text: refusals, JSON and the log */

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "operations.h"

#define REPLACEMENT	"\xef\xbf\xbd"

/* Returns a copy to free, with U+FFFD for what is not UTF-8, and for @controls too */
static char *mend(const char *text, bool controls)
{
	char *copy = must_have(malloc(strlen(text) * strlen(REPLACEMENT) + 1)), *end = copy;

	for (size_t len; *text; text += len) {
		uint32_t code;

		len = utf8_decode((const uint8_t *)text, &code);
		if (!is_utf8(text, len) || (controls && is_control(code)))
			end = stpcpy(end, REPLACEMENT);
		else
			end = mempcpy(end, text, len);
	}
	*end = '\0';

	return copy;
}

struct json_object *reply_string(const char *text)
{
	scoped_char *mended = is_utf8(text, strlen(text)) ? NULL : mend(text, false);

	return json_object_new_string(mended ?: text);
}

struct json_object *reply_error(const struct error *error)
{
	struct json_object *reply = json_object_new_object();

	json_object_object_add(reply, "error", reply_string(error->text));

	return reply;
}

const char *reply_text(struct json_object *json)
{
	return json_object_to_json_string_ext(json, JSON_C_TO_STRING_NOSLASHESCAPE) ?: "null";
}

void log_line(const char *format, ...)
{
	char text[2048], *mended;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	mended = mend(text, true);
	warnx("%s", mended);
	free(mended);
}
