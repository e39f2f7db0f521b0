// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * leddisp-json POINTER: prints one value of the JSON on standard input, for a page with "json".
 * If there is none, it prints the reason on standard error, for the sign's log.
 */

#include <string.h>

#include "base/bytes.h"
#include "sign/source.h"

#if HAVE_JSON

#include <json-c/json.h>

#define MAX_DEPTH	32

/* json-c takes up to a kilobyte for each, so this bounds its memory */
#define MAX_ITEMS	30000

/* Counts the objects, the lists, and the commas between values */
static size_t count_items(const char *text, size_t len)
{
	bool in_string = false;
	size_t count = 0;

	for (size_t at = 0; at < len; at++) {
		if (text[at] == '"')
			in_string = !in_string;
		else if (in_string)
			at += text[at] == '\\';
		else
			count += text[at] == '{' || text[at] == '[' || text[at] == ',';
	}

	return count;
}

static int parse(const char *text, size_t len, json_object **root, struct error *error)
{
	json_tokener *tokener = must_have(json_tokener_new_ex(MAX_DEPTH + 1));
	enum json_tokener_error fault;

	/* The NUL after the text tells json-c that no more will come */
	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
	*root = json_tokener_parse_ex(tokener, text, len + 1);
	fault = json_tokener_get_error(tokener);
	json_tokener_free(tokener);

	if (fault == json_tokener_error_depth)
		return fail(error, "the JSON is nested over %u deep", MAX_DEPTH);
	if (fault)
		return fail(error, "this is not JSON: %s", json_tokener_error_desc(fault));

	return 0;
}

/* json-c keeps a fraction as it was written, but a huge integer becomes its own limit */
static bool is_clipped(json_object *value)
{
	return json_object_is_type(value, json_type_int) &&
	       (json_object_get_int64(value) == INT64_MIN ||
		json_object_get_int64(value) == INT64_MAX);
}

static int print_value(const char *text, size_t len, const char *pointer, struct error *error)
{
	json_object *root = NULL, *value;

	if (!is_utf8(text, len))
		return fail(error, "this is not JSON, which is UTF-8 text");
	if (count_items(text, len) > MAX_ITEMS)
		return fail(error, "the JSON has over %u values", MAX_ITEMS);
	if (parse(text, len, &root, error))
		return -1;

	if (json_pointer_get(root, pointer, &value) || !value)
		return fail(error, "the JSON has nothing, or null, at %s", pointer);
	if (json_object_is_type(value, json_type_object))
		return fail(error, "the JSON has an object at %s. Add /NAME to choose from it",
			    pointer);
	if (json_object_is_type(value, json_type_array))
		return fail(error, "the JSON has a list at %s. Add /0 for its first value",
			    pointer);
	if (is_clipped(value))
		return fail(error, "the number at %s is too large", pointer);

	/* All lines of a string count */
	text = json_object_get_string(value);
	len = json_object_get_string_len(value) ?: (int)strlen(text);
	for (size_t i = 0; i < len; i++)
		putchar(strchr("\r\n", text[i]) ? ' ' : text[i]);

	return 0;
}

#else

static int print_value([[maybe_unused]] const char *text, [[maybe_unused]] size_t len,
		       [[maybe_unused]] const char *pointer, struct error *error)
{
	return fail_library(error, "'json'", "json-c", "libjson-c-dev");
}

#endif

int main(int argc, char **argv)
{
	struct bytes input = { };
	struct error error;

	if (argc != 2)
		errx(EXIT_USAGE, "this is a part of 'leddisp run', and takes one JSON Pointer");

	if (!bytes_read_file(&input, "/dev/stdin", MAX_DOCUMENT_MIB, &error)) {
		size_t mark = mark_length(input.data, input.len);

		if (!print_value((char *)input.data + mark, input.len - mark, argv[1], &error))
			return !!fflush(stdout);
	}
	fprintf(stderr, "%s\n", error.text);

	return 1;
}
