// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints a display's present settings as a file that would restore them */

#include <stdlib.h>
#include <string.h>

#include "settings.h"

/* The file's syntax has no escapes, so a message with a line end or both quotes is a comment */
static void print_message(FILE *out, const char *text)
{
	char quote = strchr(text, '"') ? '\'' : '"';

	if (strchr(text, quote) || strpbrk(text, "\r\n") || !is_utf8(text, strlen(text)))
		fputs("# The message has characters that this file cannot hold\n", out);
	else if (*text)
		fprintf(out, "message = %c%s%c\n", quote, text, quote);
}

void settings_print(FILE *out, const char *display)
{
	char value[MAX_MESSAGE + 2];

	for (const struct setting *setting = settings; setting < settings + setting_count;
	     setting++) {
		ssize_t len = setting->kind > SETTING_MESSAGE ? 0 :
			      setting_read(display, setting, value, sizeof(value) - 1);

		if (len <= 0)
			continue;
		value[len - (value[len - 1] == '\n')] = '\0';
		if (setting->kind == SETTING_PERIOD || setting->kind == SETTING_DURATION)
			fprintf(out, "%s = %s\n", setting->name, ms_text(atoi(value)));
		else if (setting->kind != SETTING_MESSAGE)
			fprintf(out, "%s = %s\n", setting->name, value);
		else if (display_has_lasting_text(display))
			print_message(out, value);
	}

	for_each_name(name, zones_list(display)) {
		const char *quote = !strpbrk(name, "#'\"") ? "" : strchr(name, '"') ? "'" : "\"";

		fprintf(out, "zone = %s%s %s%s\n", quote, name,
			sysfs_line(DISPLAYS, name, "area", value), quote);
	}
}
