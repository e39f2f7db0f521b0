// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads a command's options, and prints its help */

#include <ctype.h>
#include <getopt.h>
#include <string.h>

#include "commands.h"

#define HELP_COLUMN	24

/* What getopt_long() returns for a word that is no option, and for the table's first long one */
#define PLAIN_WORD	1
#define FIRST_LONG	256

static void print_option(const struct command_option *option)
{
	int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");

	width += printf("--%s %s", option->name, option->argument ?: "");
	printf("%*s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", option->help);
}

static int print_help(const struct command *command, size_t count)
{
	printf("Usage: leddisp %s%s%s\n", command->name, *command->arguments ? " " : "",
	       command->arguments);
	printf("%c%s.\n\n", toupper(command->summary[0]), command->summary + 1);
	for (size_t i = 0; i < count; i++)
		print_option(&command->options[i]);
	print_option(&(struct command_option)OPTION_FLAG('h', "help", NULL, "this text"));

	return 0;
}

int print_version(void)
{
	return puts("leddisp " VERSION) == EOF;
}

static void make_getopt_tables(const struct command_option *options, size_t count, char *letters,
			       struct option *names)
{
	/* Words are returned in their order, and getopt_long() prints no message of its own */
	letters = stpcpy(letters, "-:");
	for (size_t i = 0; i < count; i++) {
		names[i] = (struct option){
			.name = options[i].name,
			.has_arg = options[i].argument ? required_argument : optional_argument,
			.val = FIRST_LONG + i,
		};
		if (options[i].letter) {
			*letters++ = options[i].letter;
			letters = stpcpy(letters, options[i].argument ? ":" : "");
		}
	}
	names[count] = (struct option){ };
}

/* getopt_long() has returned @found for @word */
static void take_option(const struct command *command, const char *word, int found)
{
	const struct command_option *option = command->options;
	const char *value = optarg ?: "yes";

	if (found == ':')
		usage_error("%s needs a value", word);
	if (found == '?')
		usage_error("%s has no option '%s'%s", command->name, word,
			    command->takes_text ? "; put -- before a text that starts with a dash" :
			    "");

	if (found >= FIRST_LONG)
		option += found - FIRST_LONG;
	else
		while (option->letter != found)
			option++;

	if (option->call)
		option->call(value);
	else if (option->text)
		*option->text = value;
	else if (!truth_parse(value, option->flag))
		usage_error("--%s is yes or no, not '%s'", option->name, value);
}

static size_t count_options(const struct command *command)
{
	size_t count = 0;

	while (command->options && command->options[count].name)
		count++;

	return count;
}

int command_main(const struct command *command, int argc, char **argv)
{
	size_t count = count_options(command), used = 0;
	char letters[sizeof("-:") + 2 * count];
	struct option names[count + 1];

	command_name = command->name;
	make_getopt_tables(command->options, count, letters, names);

	/* The words that are no options gather at the start of @argv */
	while (optind < argc) {
		char *word = argv[optind];
		int found;

		/* Only a whole word counts, so that a text such as -hello is not lost in silence */
		if (!strcmp(word, "-h") || !strcmp(word, "--help"))
			return print_help(command, count);
		if (!strcmp(word, "--version"))
			return print_version();

		if (command->takes_text && word[0] == '-' && isdigit((unsigned char)word[1])) {
			argv[used++] = argv[optind++];
			continue;
		}

		optarg = NULL;
		found = getopt_long(argc, argv, letters, names, NULL);
		if (found == -1)
			break;
		if (found == PLAIN_WORD)
			argv[used++] = word;
		else
			take_option(command, word, found);
	}

	while (optind < argc)
		argv[used++] = argv[optind++];
	argv[used] = NULL;

	return command->run(argv);
}
