// SPDX-License-Identifier: GPL-2.0-or-later
/* Fills and prints struct error */

#include <stdarg.h>
#include <string.h>

#include "base.h"

int fail_at(struct error *error, int status, const struct config_line *line, const char *format,
	    ...)
{
	const int half = sizeof(error->text) / 2 - sizeof("...");
	scoped_char *text = NULL;
	va_list args;
	int len;

	va_start(args, format);
	len = vasprintf(&text, format, args);
	va_end(args);
	must_have(len < 0 ? NULL : text);
	if (line && line->path)
		return fail_with(error, status, "%s:%u: %s", line->path, line->number, text);

	/* A message names its subject first and its cause last, so a long one keeps both ends */
	if (len < (int)sizeof(error->text))
		strcpy(error->text, text);
	else
		sprintf(error->text, "%.*s...%.*s", half, text, half, text + len - half);
	error->status = status;

	return -1;
}

int error_print(const struct error *error)
{
	warnx("%s", error->text);

	return error->status;
}

void *must_have(void *memory)
{
	if (!memory)
		errx(1, "out of memory");

	return memory;
}

int must_open(int fd)
{
	if (fd < 0)
		err(1, "cannot make a descriptor");

	return fd;
}
