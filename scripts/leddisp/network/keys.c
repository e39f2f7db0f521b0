// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns a body into lines such as a file has, so that the same code can check them */

#include <math.h>
#include <string.h>
#include <strings.h>

#include "operations.h"

#define BLANKS		" \t\r\n"

/* Enough to name the key whose value is a list or an object */
#define MAX_NESTING	8

static void take_text(struct keys *keys, const char *text, size_t len)
{
	while (len && (text[len - 1] == '\n' || text[len - 1] == '\r'))
		len--;

	keys->json = must_have(json_object_new_string_len(text, len));
	keys->plain = true;
	keys->lines[keys->count++] = (struct config_line){
		.name = "text", .value = json_object_get_string(keys->json),
	};
}

/* json-c would cut a key's name off there */
static bool has_escaped_nul(const char *text)
{
	for (; (text = strchr(text, '\\')) && text[1]; text += 2)
		if (!strncmp(text + 1, "u0000", strlen("u0000")))
			return true;

	return false;
}

/* Of an object without nesting. json-c itself lets a key that comes again replace the first. */
static size_t count_keys(const char *json)
{
	bool quoted = false;
	size_t count = 0;

	for (; *json; json++) {
		if (*json == '\\' && json[1])
			json++;
		else if (*json == '"')
			quoted = !quoted;
		else
			count += *json == ':' && !quoted;
	}

	return count;
}

/* json-c turns a whole number that is too large into the largest that it can hold */
static bool has_overflowed(struct json_object *value)
{
	return json_object_is_type(value, json_type_int) &&
	       (json_object_get_uint64(value) == UINT64_MAX ||
		json_object_get_int64(value) == INT64_MIN);
}

/* Many senders write the number 3 as 3.0. Where it is shown, it stays as it was sent. */
static struct json_object *drop_zero_fraction(struct keys *keys, const char *name,
					      struct json_object *value)
{
	if (!json_object_is_type(value, json_type_double) ||
	    isnan(json_object_get_double(value)) ||
	    json_object_get_double(value) != json_object_get_int(value) ||
	    is_one_of("value,text,message", name))
		return value;

	value = json_object_new_int(json_object_get_int(value));
	json_object_object_add(keys->json, name, value);

	return value;
}

static int take_key(struct keys *keys, const char *name, struct json_object *value,
		    struct error *error)
{
	/* A sensor that has no value sends null, which a page knows as a word */
	const char *text = value ? json_object_get_string(value) :
			   strcasecmp(name, "value") ? NULL : "null";

	if (keys->count == MAX_KEYS)
		return fail_with(error, REFUSED, "a body has at most %u keys", MAX_KEYS);
	if (!text || json_object_is_type(value, json_type_array) ||
	    json_object_is_type(value, json_type_object))
		return fail_with(error, REFUSED, "'%s' must be a text, a number, true or false",
				 name);
	if (has_overflowed(value))
		return fail_with(error, REFUSED, "'%s' has too many digits; send it as a text",
				 name);
	if (!is_utf8(name, strlen(name)) || !is_utf8(text, strlen(text)))
		return fail_with(error, REFUSED, "'%s' is not UTF-8", name);
	if (keys_value(keys, name))
		return fail_with(error, REFUSED, "'%s' is set twice", name);

	keys->lines[keys->count++] = (struct config_line){ .name = name, .value = text };

	return 0;
}

static int take_json(struct keys *keys, const char *text, struct error *error)
{
	/* One serves all bodies, since making it costs more than a short body does */
	static struct json_tokener *tokener;

	tokener = tokener ?: must_have(json_tokener_new_ex(MAX_NESTING));
	if (has_escaped_nul(text))
		return fail_with(error, REFUSED, "a text cannot have the character \\u0000");

	json_tokener_reset(tokener);
	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
	keys->json = json_tokener_parse_ex(tokener, text, strlen(text) + 1);
	if (!keys->json)
		return fail_with(error, REFUSED, "a body that starts with { must be JSON: %s",
				 json_tokener_error_desc(json_tokener_get_error(tokener)));

	json_object_object_foreach(keys->json, name, value)
		if (take_key(keys, name, drop_zero_fraction(keys, name, value), error))
			return -1;

	return count_keys(text) > keys->count ? fail_with(error, REFUSED, "a key is set twice") : 0;
}

int keys_parse(struct keys *keys, const void *body, size_t len, struct error *error)
{
	char copy[MAX_BODY + 1], *text = copy;

	keys->count = 0;
	keys->plain = false;
	keys->json = NULL;
	if (len > MAX_BODY)
		return fail_with(error, TOO_LARGE, "a body has at most %u bytes", MAX_BODY);
	if (!len)
		return 0;
	if (!is_utf8(body, len))
		return fail_with(error, REFUSED, "the body is not UTF-8 text");

	*(char *)mempcpy(copy, body, len) = '\0';
	text += mark_length(text, len);
	if (text[strspn(text, BLANKS)] == '{')
		return take_json(keys, text, error);
	take_text(keys, text, strlen(text));

	return 0;
}

void keys_free(struct keys *keys)
{
	json_object_put(keys->json);
	keys->json = NULL;
	keys->count = 0;
}

const char *keys_value(const struct keys *keys, const char *name)
{
	for (size_t i = 0; i < keys->count; i++)
		if (!strcasecmp(keys->lines[i].name, name))
			return keys->lines[i].value;

	return NULL;
}
