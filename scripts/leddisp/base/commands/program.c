// SPDX-License-Identifier: GPL-2.0
/* The start of a program that is one command */

#include <sys/prctl.h>

#include "commands.h"

int main(int argc, char **argv)
{
	/* "killall leddisp" ends every command */
	prctl(PR_SET_NAME, "leddisp");
	atexit(output_check);

	return command_main(&program_command, argc, argv);
}
