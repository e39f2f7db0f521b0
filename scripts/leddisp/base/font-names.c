// SPDX-License-Identifier: GPL-2.0-or-later
/* The names under which the driver finds fonts */

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "font-names.h"

bool font_is_built_in(const char *name)
{
	return !strcmp(name, "default") || !strcmp(name, "narrow") || !strcmp(name, "double");
}

bool font_is_installed(const char *name)
{
	return !access(formatted(FONTS "/%s.psf", name), F_OK);
}

bool font_name_is_valid(const char *name)
{
	size_t len = strlen(name);

	return len && len <= MAX_FONT_NAME && strspn(name, NAME_LETTERS) == len &&
	       name[0] != '.' && name[len - 1] != '.';
}

const char *font_refusal(int errnum)
{
	if (errnum == ENOENT)
		return "it is not in " FONTS "; 'leddisp font FILE' installs one";
	if (errnum == EINVAL)
		return "it is damaged, or taller than the display; 'sudo dmesg' says which";

	return NULL;
}
