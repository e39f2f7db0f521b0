// SPDX-License-Identifier: GPL-2.0
/* Asks the user a question, and keeps the pattern on the LEDs until the answer comes */

#include <ctype.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "wiring.h"

static bool quit;

void prompt_begin(void)
{
	/* poll() would not see answers that wait in a buffer */
	setvbuf(stdin, NULL, _IONBF, 0);
}

bool prompt_is_interactive(void)
{
	return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
}

bool prompt_has_quit(void)
{
	return quit;
}

static const char *read_answer(struct trial *trial, const char *question)
{
	static char buffer[256];
	struct pollfd fds[] = { { STDIN_FILENO, POLLIN, 0 }, { trial->signals, POLLIN, 0 } };

	fputs(question, stdout);
	while (!fflush(stdout) && !feof(stdin) && !poll(fds, ARRAY_SIZE(fds), WATCH_MS))
		if (trial_keep_pattern(trial) && trial->overwritten == 1)
			printf("\nSomething else writes to %s. The pattern is put back.\n%s",
			       trial->display.name, question);

	quit = poll(&fds[1], 1, 0) > 0;
	if (quit || !fgets(buffer, sizeof(buffer), stdin)) {
		putchar('\n');
		return NULL;
	}

	for (size_t len = strlen(buffer); len && isspace((unsigned char)buffer[len - 1]);)
		buffer[--len] = '\0';

	return buffer + strspn(buffer, " \t");
}

const char *prompt_ask(struct trial *trial, const char *question, const char *help)
{
	while (!quit) {
		const char *answer = read_answer(trial, question);

		if (answer && is_one_of("q,quit,exit", answer))
			quit = true;
		else if (answer && is_one_of("?,h,help", answer))
			puts(help);
		else
			return answer;
	}

	return NULL;
}
