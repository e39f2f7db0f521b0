// SPDX-License-Identifier: GPL-2.0
/*
 * Any request: a line with its path, a line with its Authorization header, and then its body.
 * What passes is UTF-8 within the limits, and every answer and refusal is JSON that gives the
 * same text back.
 *
 * Tool sources: scripts/leddisp/network/keys.c scripts/leddisp/network/reply.c
 * Tool sources: scripts/leddisp/network/http/path.c scripts/leddisp/network/http/address.c
 * Tool sources: scripts/leddisp/base/error.c scripts/leddisp/base/unicode.c
 * Tool sources: scripts/leddisp/base/util.c
 * Flags: -ljson-c -lmicrohttpd
 */

#include <stdlib.h>
#include <string.h>

#include "../fuzz.h"
#include "network/http/http.h"

static const char *check_reply(const char *text)
{
	struct json_object *sent = reply_string(text), *back = json_tokener_parse(reply_text(sent));
	const char *line = reply_text(sent), *wrong = NULL;

	if (!is_utf8(line, strlen(line)) || strpbrk(line, "\r\n"))
		wrong = "a reply is not one line of UTF-8";
	else if (!back ||
		 (is_utf8(text, strlen(text)) && strcmp(json_object_get_string(back), text)))
		wrong = "a reply does not give its text back";
	json_object_put(sent);
	json_object_put(back);

	return wrong;
}

static const char *check_head(const char *target, const char *header)
{
	const char *token = bearer_token(header), *wrong = NULL;
	struct in6_addr address, again;
	char text[INET6_ADDRSTRLEN];
	struct path path;

	if (*token && (strncasecmp(header, "bearer ", 7) || token <= header))
		return "a token has come without its scheme";
	if (address_parse(header, &address) &&
	    (!address_parse(address_format(&address, text), &again) ||
	     !IN6_ARE_ADDR_EQUAL(&address, &again)))
		return "an address does not read back";

	path_parse(&path, target);
	if (path.count == SIZE_MAX)
		return check_reply(path.parts[0]);
	if (!path.count || path.count > MAX_PATH_PARTS || strstr(target, "%00"))
		return "a path has passed with a NUL, or with too many parts";
	for (size_t i = 0; i < path.count && !wrong; i++)
		wrong = check_reply(path.parts[i]);

	return wrong;
}

static const char *check_body(const uint8_t *body, size_t len)
{
	const char *wrong = NULL;
	struct error error;
	struct keys keys;

	if (keys_parse(&keys, body, len, &error)) {
		keys_free(&keys);
		return error.status == REFUSED || error.status == TOO_LARGE ?
		       check_reply(error.text) : "a bad body is taken for a failure";
	}

	for (const struct config_line *line = keys.lines; line < keys.lines + keys.count; line++) {
		if (!is_utf8(line->value, strlen(line->value)) || line->path)
			wrong = "a value is not UTF-8, or seems to come from a file";
		else if (keys_value(&keys, line->name) != line->value)
			wrong = "a key has two values";
		wrong = wrong ?: check_reply(line->value);
	}
	keys_free(&keys);

	return wrong;
}

static char *take_line(const uint8_t **data, size_t *len)
{
	const uint8_t *end = memchr(*data, '\n', *len);
	size_t used = end ? end - *data + 1 : 0;
	char *line = strndup((const char *)*data, used - !!used);

	*data += used;
	*len -= used;

	return line;
}

const char *fuzz_property(const uint8_t *data, size_t len)
{
	char *target = take_line(&data, &len), *header = take_line(&data, &len);
	const char *wrong = check_head(target, header) ?: check_body(data, len);

	free(target);
	free(header);

	return wrong;
}
