// SPDX-License-Identifier: GPL-2.0
/*
 * Any settings file: it reads the same as Windows saves it, and so does each value when it is
 * written out again
 *
 * Tool sources: scripts/leddisp/base/bytes.c scripts/leddisp/base/config.c
 * Tool sources: scripts/leddisp/base/error.c scripts/leddisp/base/unicode.c
 * Tool sources: scripts/leddisp/base/util.c scripts/leddisp/base/values.c
 */

#include <stdlib.h>
#include <string.h>

#include "../file.h"
#include "../fuzz.h"
#include "base/base.h"

/* The warnings about doubtful lines would fill the log */
void fuzz_init(void)
{
	stderr = fopen("/dev/null", "w");
}

static bool load(struct config *config, const void *data, size_t len)
{
	struct error error;
	char path[32];

	sprintf(path, "/proc/self/fd/%d", file_with(data, len));

	return !config_load(config, path, CONFIG_PAGES, &error);
}

static size_t count_all(const struct config *config)
{
	size_t count = config->count;

	for (size_t i = 0; i < config->page_count; i++)
		count += config->pages[i].count;

	return count;
}

static bool reads_back(const char *value)
{
	char quote = strchr(value, '"') ? '\'' : '"', *text;
	struct config config;
	bool same;
	int len;

	if (strchr(value, quote))
		return true;

	len = asprintf(&text, "message = %c%s%c # it's \"so\"", quote, value, quote);
	same = load(&config, text, len) && !strcmp(config.lines[0].value, value);
	config_free(&config);
	free(text);

	return same;
}

static const char *check_value(const char *value)
{
	unsigned int ms, again_ms;
	int64_t ns, again;

	if (!is_utf8(value, strlen(value)) || strpbrk(value, "\r\n"))
		return "a value is not one line of UTF-8";
	if (duration_parse(value, &ns) &&
	    (!duration_parse(duration_text(ns), &again) || ns != again))
		return "a length of time does not read back";
	if (ms_parse(value, 0, MAX_MS, &ms) &&
	    (!ms_parse(ms_text(ms), 0, MAX_MS, &again_ms) || ms != again_ms))
		return "milliseconds do not read back";

	return reads_back(value) ? NULL : "a value in quotes does not read back";
}

const char *fuzz_property(const uint8_t *data, size_t len)
{
	char *saved = malloc(2 * len + 4), *end = stpcpy(saved, "\ufeff");
	struct config plain, windows;
	const char *wrong = NULL;

	for (size_t i = 0; i < len; i++) {
		if (data[i] == '\n')
			*end++ = '\r';
		*end++ = data[i];
	}

	if (load(&plain, data, len) != load(&windows, saved, end - saved) ||
	    count_all(&plain) != count_all(&windows) || plain.page_count != windows.page_count)
		wrong = "it has other lines with a byte-order mark and CRLF";

	for (size_t i = 0; !wrong && i < count_all(&plain); i++) {
		const struct config_line *line = &plain.lines[i], *other = &windows.lines[i];

		if (strcmp(line->name, other->name) || strcmp(line->value, other->value) ||
		    line->number != other->number)
			wrong = "a line differs with a byte-order mark and CRLF";
		else
			wrong = check_value(line->value);
	}

	config_free(&plain);
	config_free(&windows);
	free(saved);

	return wrong;
}
