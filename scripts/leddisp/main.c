// SPDX-License-Identifier: GPL-2.0
/* The leddisp tool: help, and the choice of command */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/commands/commands.h"

/* A command without .run is a program of its own */
static const struct command draw_command = { .name = "draw", .summary = DRAW_SUMMARY };
static const struct command font_command = { .name = "font", .summary = FONT_SUMMARY };
static const struct command invite_command = { .name = "invite", .summary = INVITE_SUMMARY };
static const struct command mqtt_command = { .name = "mqtt", .summary = MQTT_SUMMARY };
static const struct command serve_command = { .name = "serve", .summary = SERVE_SUMMARY };

static const struct command * const commands[] = {
	&add_command, &remove_command, &list_command, &show_command, &test_command, &say_command,
	&clock_command, &timer_command, &alert_command, &page_command, &draw_command, &font_command,
	&set_command, &setup_command, &run_command, &attach_command, &read_command, &learn_command,
	&instruments_command, &invite_command, &mqtt_command, &serve_command,
};

static int general_help(void)
{
	puts("Usage: leddisp COMMAND [OPTION]... [ARGUMENT]...\n");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		printf("  %-11s %s\n", commands[i]->name, commands[i]->summary);

	puts("\nThe display may be left out if there is only one. Zones and the members of a\n"
	     "group do not count.\n");
	puts("  -h, --help            this text; after a command, that command's options");
	puts("      --version         the version");

	return 0;
}

static const struct command *find_command(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(name, commands[i]->name))
			return commands[i];

	errx(EXIT_USAGE, "there is no command '%s'; see 'leddisp --help'", name);
}

static _Noreturn void run_program(const char *name, char **argv)
{
	char path[PATH_MAX];
	struct error error;

	if (program_find(name, path, &error))
		errx(1, "%s", error.text);

	/* Its messages start with the same name as ours */
	argv[0] = program_invocation_name;
	execv(path, argv);
	err(1, "cannot run %s", path);
}

static int run_command_named(int argc, char **argv)
{
	const struct command *command = find_command(*argv);

	if (!command->run)
		run_program(command->name, argv);

	return command_main(command, argc, argv);
}

static bool asks_for_help(const char *word)
{
	return word && (!strcmp(word, "help") || !strcmp(word, "--help") || !strcmp(word, "-h"));
}

int main(int argc, char **argv)
{
	char **words = argv + 1;

	atexit(output_check);

	if (argc < 2)
		errx(EXIT_USAGE, "name a command; see 'leddisp --help'");
	if (!strcmp(*words, "--version"))
		return print_version();
	if (!asks_for_help(*words))
		return run_command_named(argc - 1, words);

	while (asks_for_help(*words))
		words++;
	if (!*words)
		return general_help();

	return run_command_named(2, (char *[]){ *words, "--help", NULL });
}
