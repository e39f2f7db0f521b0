/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Reads the files in /etc/leddisp, whose lines are "name = value".
 *
 * This layer knows only the syntax: UTF-8, comments, quotes and line ends.
 * It prints warnings about doubtful lines on standard error. What a name means
 * is up to the caller, who compares names without regard to case.
 */
#ifndef CONFIG_H
#define CONFIG_H

#include <stdbool.h>
#include <stddef.h>

#include "error.h"

#define MAX_CONFIG_MIB		1
#define MAX_CONFIG_SETTINGS	1024
#define MAX_CONFIG_PAGES	64

struct config_line {
	const char *path;	/* NULL if the setting comes from the command line */
	unsigned int number;
	const char *name, *value;
};

/* A "[page]" line, and the settings from there to the next such line */
struct config_page {
	struct config_line heading;	/* Only its path and its number are set */
	const struct config_line *lines;
	size_t count;
};

/* All its pointers are valid until config_free() */
struct config {
	struct config_line *lines;	/* The settings that stand before the first page */
	size_t count;
	struct config_page *pages;
	size_t page_count;
	char *path, *text;
};

/* Only a display's file may have pages. In any other, no name may come twice. */
enum config_syntax { CONFIG_PLAIN, CONFIG_PAGES };

/* After a failure @config is empty, so that freeing it is harmless but not needed */
int config_load(struct config *config, const char *path, enum config_syntax syntax,
		struct error *error);
void config_free(struct config *config);

#endif /* CONFIG_H */
