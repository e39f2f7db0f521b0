// SPDX-License-Identifier: GPL-2.0-or-later
/* A time in a format of strftime(), in the user's language */

#include <langinfo.h>
#include <locale.h>
#include <string.h>
#include <wchar.h>

#include "times.h"

#define FLAGS		"_-^#0123456789"

/* This blank takes the room of a colon, on any display */
#define HIDDEN		0x2008

/* A format in which a style has been carried out */
struct pattern {
	wchar_t text[MAX_TIME_TEXT + 2];
	size_t len;
	unsigned int style;
	bool has_minutes;
};

/*
 * Which letters are capitals depends on LC_CTYPE. The rest of the program must not get that,
 * since in Turkish "TIME" and "time" are different words.
 */
static locale_t language(void)
{
	static locale_t locale;

	if (!locale)
		locale = newlocale(LC_TIME_MASK | LC_CTYPE_MASK, setlocale(LC_TIME, "") ?: "C", 0);

	return locale ?: LC_GLOBAL_LOCALE;
}

/* @at is a percent sign. Returns the letter of its conversion. */
static const char *find_letter(const char *at)
{
	at += 1 + strspn(at + 1, FLAGS);

	return at + (*at == 'E' || *at == 'O');
}

/* The format for which a conversion of a whole time stands, or NULL */
static const char *spelt_out(char letter)
{
	if (letter == 'r')
		return *nl_langinfo(T_FMT_AMPM) ? nl_langinfo(T_FMT_AMPM) : "%I:%M:%S %p";
	if (letter == 'X')
		return nl_langinfo(T_FMT);

	return letter == 'T' ? "%H:%M:%S" : NULL;
}

static void add_text(struct pattern *pattern, const char *from, const char *end)
{
	while (from < end && pattern->len <= MAX_TIME_TEXT) {
		uint32_t code;

		from += utf8_decode((const uint8_t *)from, &code);
		pattern->text[pattern->len++] = code;
	}
}

static void add_format(struct pattern *pattern, const char *format)
{
	for (const char *at; *(at = strchrnul(format, '%'));) {
		const char *letter = find_letter(at);
		wchar_t *before;

		add_text(pattern, format, at);
		format = letter + !!*letter;
		before = &pattern->text[pattern->len - 1];

		if (pattern->style && spelt_out(*letter)) {
			add_format(pattern, spelt_out(*letter));
		} else if (pattern->style & TIME_NO_SECONDS && *letter == 'S' &&
			   pattern->has_minutes && wcschr(L":.", *before)) {
			pattern->len--;
		} else {
			if (pattern->style & TIME_BLINKED && *before == '.' &&
			    strchr("MS", *letter))
				*before = HIDDEN;
			pattern->has_minutes = *letter == 'M' || *letter == 'R';
			add_text(pattern, at, format);
		}
	}
	add_text(pattern, format, strchr(format, '\0'));
}

bool time_format(const char *format, unsigned int style, const struct tm *time,
		 char text[MAX_TIME_TEXT + 1])
{
	/* The first letter is there to tell an empty text from a failure */
	struct pattern pattern = { .text = L"x", .len = 1, .style = style };
	locale_t old = uselocale(language());
	wchar_t wide[MAX_TIME_TEXT + 2];
	size_t count, len = 0;

	add_format(&pattern, format);
	pattern.text[pattern.len] = L'\0';
	count = wcsftime(wide, ARRAY_SIZE(wide), pattern.text, time);
	uselocale(old);

	/* Some languages have no word for AM and PM, which leaves a blank at the end of "%R %p" */
	while (count && wide[count - 1] == ' ' && pattern.text[pattern.len - 1] != ' ')
		count--;

	for (size_t i = 1; i < count; i++) {
		uint8_t bytes[MAX_UTF8];
		size_t size = utf8_encode(style & TIME_BLINKED && wide[i] == ':' ? HIDDEN : wide[i],
					  bytes);

		if (len + size > MAX_TIME_TEXT)
			count = 0;
		else
			len = (char *)mempcpy(text + len, bytes, size) - text;
	}
	text[count ? len : 0] = '\0';

	return count;
}

int time_format_check(const char *format, struct error *error)
{
	const struct tm sample = { .tm_year = 100, .tm_mday = 1 };
	const char *at = strchr(format, '%');
	char text[MAX_TIME_TEXT + 1];

	if (!is_utf8(format, strlen(format)))
		return fail_not_utf8(error, NULL);
	if (!at)
		return fail(error, "'%s' is not a format of strftime, such as %%H:%%M", format);

	for (; at; at = strchr(at + 1, '%')) {
		const char *start = at;

		at = find_letter(at);
		if (!*at || !strchr("aAbBcCdDeFgGhHIjklmMpPrRsStTuUVwWxXyYzZ%", *at))
			return fail(error, "a time cannot have '%.*s'; see 'man strftime'",
				    (int)(at + 1 - start), start);
	}

	if (strlen(format) > MAX_TIME_TEXT || !time_format(format, 0, &sample, text))
		return fail(error, "a time has at most %u bytes", MAX_TIME_TEXT);

	return 0;
}
