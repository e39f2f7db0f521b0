// SPDX-License-Identifier: GPL-2.0-or-later
/* Helpers for the commands, which exit on an error */

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"

const char *command_name, *display_option;

_Noreturn void die(const struct error *error)
{
	exit(error_print(error));
}

_Noreturn void die_of_display(const char *name, const char *file, int errnum)
{
	struct error error;

	display_error(&error, name, file, errnum);
	die(&error);
}

unsigned int number_option(const char *option, const char *text, unsigned int min,
			   unsigned int max)
{
	unsigned int number;

	if (!number_parse(text, min, max, &number))
		errx(EXIT_USAGE, "%s takes %u to %u, not '%s'", option, min, max, text);

	return number;
}

unsigned int ms_option(const char *option, const char *text)
{
	unsigned int ms;

	if (!ms_parse(text, 0, MAX_MS, &ms))
		errx(EXIT_USAGE, "%s takes a time from 0s to 1h, such as 500ms or 2s, not '%s'",
		     option, text);

	return ms;
}

void display_argument(char **words)
{
	if (*words && (display_option || words[1]))
		usage_error("%s takes one display", command_name);
	display_option = display_option ?: *words;
}

struct display *command_display(void)
{
	static struct display display;
	struct error error;

	if (display_find(&display, display_option, &error))
		die(&error);

	return &display;
}

struct display *command_matrix(void)
{
	struct display *display = command_display();

	if (!display->matrix)
		errx(1, "%s needs a matrix, and %s has digits", command_name, display->name);

	return display;
}

char *words_join(char **words)
{
	size_t size = 1;
	char *text, *end;

	for (char **word = words; *word; word++)
		size += strlen(*word) + 1;
	text = must_have(malloc(size));
	end = stpcpy(text, *words ?: "");
	while (*words && *++words)
		end = stpcpy(stpcpy(end, " "), *words);

	return text;
}

void output_check(void)
{
	if (fflush(stdout))
		warn("cannot write to standard output");
	else if (ferror(stdout))
		warnx("cannot write to standard output");
	else
		return;

	_exit(1);
}

void output_flush(void)
{
	if (fflush(stdout)) {
		clearerr(stdout);
		err(1, "cannot write to standard output");
	}
}
