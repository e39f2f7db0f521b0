// SPDX-License-Identifier: GPL-2.0
/* The leddisp tool: help, and the choice of command */

#include <stdio.h>
#include <string.h>

#include "tool.h"

static const char help[] =
	"Usage: leddisp list\n"
	"       leddisp show [--watch] [DISPLAY]\n"
	"       leddisp test [DISPLAY]\n"
	"       leddisp attach [OPTION]... PORT\n"
	"\n"
	"  list    displays and serial ports, with their counters\n"
	"  show    draw what a display shows; --watch keeps drawing\n"
	"  test    show a pattern, and say which overlay parameter mends what you see\n"
	"  attach  make a serial port a decoder, until it hangs up or a signal comes\n"
	"\n"
	"DISPLAY may be left out if there is only one.\n"
	"\n"
	"Options of attach:\n"
	"  -p, --protocol NAME   bifc, bif-rl, bifq1, bifq2 or c10607\n"
	"  -d, --display NAME    the display to draw on\n"
	"  -s, --speed BAUD      default 2400; always 8N1\n"
	"      --decode MODE     BIFC and BIF-RL: hex (default) or code-b\n"
	"      --jumpers WHICH   C10607: none (default), j1, j2 or both\n"
	"      --timeout MS      C10607: loss-of-data time; default 1000, 0 is never\n"
	"      --prompts 0|1     0 sends nothing, for one-way and shared lines\n"
	"  -c, --config FILE     read these from lines such as \"protocol = bifc\"\n"
	"\n"
	"  -h, --help            this text\n"
	"      --version         the version\n";

static const struct {
	const char *name;
	int (*run)(int argc, char **argv);
} commands[] = {
	{ "list", cmd_list },
	{ "show", cmd_show },
	{ "test", cmd_test },
	{ "attach", cmd_attach },
};

_Noreturn void usage_error(const char *why)
{
	errx(EXIT_USAGE, "%s; see 'leddisp --help'", why);
}

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		if (!strcmp(argv[i], "--help") || !strcmp(argv[i], "-h"))
			return fputs(help, stdout) == EOF;
		if (!strcmp(argv[i], "--version"))
			return puts("leddisp " VERSION) == EOF;
	}

	if (argc < 2)
		usage_error("name a command");

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[1], commands[i].name))
			return commands[i].run(argc - 1, argv + 1);

	errx(EXIT_USAGE, "there is no command '%s'; see 'leddisp --help'", argv[1]);
}
