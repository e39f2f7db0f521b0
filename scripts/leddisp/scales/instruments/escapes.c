// SPDX-License-Identifier: GPL-2.0
/* Bytes that cannot be typed, in C's escapes */

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "instruments.h"

static const char letters[] = "abefnrtv\\'\"?", meanings[] = "\a\b\033\f\n\r\t\v\\'\"?";

/* Reads what follows a backslash. Returns the byte, or -1. */
static int unescape(const char **text)
{
	const char *letter = **text ? strchr(letters, **text) : NULL;
	bool hex = **text == 'x';
	char digits[4] = "";
	size_t len;
	long byte;

	if (letter) {
		++*text;
		return meanings[letter - letters];
	}

	/* Unlike C, only two hex digits: "\x02A" is STX and a letter */
	*text += hex;
	for (len = 0; len < (hex ? 2 : 3); len++) {
		if (hex ? !isxdigit((uint8_t)**text) : **text < '0' || **text > '7')
			break;
		digits[len] = *(*text)++;
	}
	byte = strtol(digits, NULL, hex ? 16 : 8);

	return len && byte <= UINT8_MAX ? byte : -1;
}

bool sequence_parse(const char *text, struct sequence *sequence)
{
	for (sequence->len = 0; *text;) {
		int byte = (uint8_t)*text++;

		if (byte == '\\')
			byte = unescape(&text);
		if (byte < 0 || sequence->len == MAX_SEQUENCE)
			return false;
		sequence->data[sequence->len++] = byte;
	}

	return true;
}

char *escape(const void *bytes, size_t len, char *text)
{
	char *at = text;

	*at = '\0';
	for (const uint8_t *byte = bytes; len--; byte++) {
		const char *meaning = *byte ? strchr(meanings, *byte) : NULL;

		if (isprint(*byte) && *byte != '\\')
			at += sprintf(at, "%c", *byte);
		else if (meaning)
			at += sprintf(at, "\\%c", letters[meaning - meanings]);
		else
			at += sprintf(at, "\\x%02x", *byte);
	}

	return text;
}

int pattern_compile(regex_t *regex, const char *pattern)
{
	char *plain = must_have(malloc(strlen(pattern) + 1)), *at = plain;
	int error = 0;

	while (*pattern && !error) {
		char next = *pattern++;
		int byte;

		if (next != '\\' || !*pattern) {
			*at++ = next;
		} else if (strchr("rntx", *pattern)) {
			byte = unescape(&pattern);
			error = byte > 0 ? 0 : REG_EESCAPE;
			if (byte > 0 && strchr("$()*+.?[\\^{|", byte))
				*at++ = '\\';
			*at++ = byte;
		} else {
			/* Perl's digit would silently be the letter */
			error = *pattern == 'd' ? REG_EESCAPE : 0;
			*at++ = next;
			*at++ = *pattern++;
		}
	}
	*at = '\0';

	if (!error)
		error = pattern_excess(plain) ? REG_ESPACE : regcomp(regex, plain, REG_EXTENDED);
	free(plain);

	return error;
}
