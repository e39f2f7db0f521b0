/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Helpers for the commands. Unlike the layers below, these exit on an error. */
#ifndef COMMON_H
#define COMMON_H

#include "base/base.h"

/* common.c: the name of the command that runs, and what its option -d has named, or NULL */
extern const char *command_name, *display_option;

/* Prints the error's message, and exits with its status */
_Noreturn void die(const struct error *error);

/* Exits with EXIT_USAGE, and points to the command's help */
#define usage_error(format, ...) \
	errx(EXIT_USAGE, format "; see 'leddisp %s --help'", ##__VA_ARGS__, command_name)

/* For a command whose only word may take the place of -d */
void display_argument(char **words);

/* These return the display that was named, or the only one. The second refuses digits. */
struct display *command_display(void);
struct display *command_matrix(void);

/* Returns the words with blanks between them, in memory of its own */
char *words_join(char **words);

/* Returns the value of the numeric option @option, whose argument is @text */
unsigned int number_option(const char *option, const char *text, unsigned int min,
			   unsigned int max);

/* The same for a length of time, in which a bare number counts milliseconds */
unsigned int ms_option(const char *option, const char *text);

/* A command that prints for a long time calls this, since main() checks only at the end */
void output_flush(void);

/* Exits with the advice of display_error() */
_Noreturn void die_of_display(const char *name, const char *file, int errnum);

#endif /* COMMON_H */
