/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The names under which the driver finds fonts */
#ifndef FONT_NAMES_H
#define FONT_NAMES_H

#include "base.h"

#define FONTS		ROOT "/lib/firmware/leddisp"
#define MAX_FONT_NAME	64
#define NAME_LETTERS	ALPHANUMERICS "-_."

bool font_is_built_in(const char *name);
bool font_is_installed(const char *name);
bool font_name_is_valid(const char *name);

/* Explains the errno with which the driver refused a font. NULL if the font is not the cause. */
const char *font_refusal(int errnum);

#endif /* FONT_NAMES_H */
