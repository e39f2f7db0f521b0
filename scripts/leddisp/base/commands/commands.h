/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tool's commands, one to a file. One table gives both a command's options and its help. */
#ifndef COMMANDS_H
#define COMMANDS_H

#include "common.h"

/* Write these with the macros below */
struct command_option {
	char letter;			/* 0 if it has no short form */
	const char *name;
	const char *argument;		/* Its value's name in the help, or NULL for none */
	const char *help;
	bool *flag;
	const char **text;
	void (*call)(const char *value);
};

/* A flag may also be given as --name=yes or --name=no */
#define OPTION_FLAG(letter, name, where, help) \
	{ letter, name, NULL, help, where, NULL, NULL }

/* The last value counts. Without an @argument it is "yes", unless one follows an equals sign. */
#define OPTION_TEXT(letter, name, argument, where, help) \
	{ letter, name, argument, help, NULL, where, NULL }

/* The function is called for each value */
#define OPTION_CALL(letter, name, argument, function, help) \
	{ letter, name, argument, help, NULL, NULL, function }

#define OPTION_DISPLAY	OPTION_TEXT('d', "display", "NAME", &display_option, "the display or zone")

struct command {
	const char *name;
	const char *arguments, *summary;	/* For the help, a line each */
	const struct command_option *options;	/* Ends with an empty one; may be NULL */
	bool takes_text;			/* A word such as -5°C is then no option */
	int (*run)(char **words);		/* Gets the words that are no options, up to NULL */
};

extern const struct command list_command, show_command, test_command, say_command, setup_command,
	attach_command, add_command, remove_command, read_command, learn_command,
	instruments_command, run_command, clock_command, timer_command, alert_command, set_command,
	page_command;

/* These commands are the programs leddisp-NAME, and the general help knows only this of them */
#define DRAW_SUMMARY	"light the dark pixels of a PNG, GIF or PBM; - is standard input"
#define FONT_SUMMARY	"install a PSF, BDF, PCF, OTB or TrueType font, and select it"
#define INVITE_SUMMARY	"let a phone or a program use the web page and the API"
#define MQTT_SUMMARY	"connect the displays to an MQTT broker, and to Home Assistant"
#define SERVE_SUMMARY	"serve the web page, the API and MQTT; its service runs this"

/* Such a program defines this, and gets the main() of program.c from the archive */
extern const struct command program_command;

/* options.c: reads the options after argv[0], runs the command, and returns the exit status */
int command_main(const struct command *command, int argc, char **argv);

/* Output that did not arrive is a failure. This checks for that, and is meant for atexit(). */
void output_check(void);

int print_version(void);

#endif /* COMMANDS_H */
