// SPDX-License-Identifier: GPL-2.0-or-later
/* leddisp run: applies a display's file, then shows its pages and keeps its night */

#include <stdlib.h>
#include <string.h>

#include "base/commands/commands.h"
#include "sign/deck.h"
#include "sign/events.h"

/* In a unit's name, \xNN stands for a byte that systemd does not allow there */
static char *unescape(char *name)
{
	char *to = name;

	for (const char *from = name; *from; to++) {
		if (!strncmp(from, "\\x", 2) && strspn(from + 2, "0123456789abcdefABCDEF") >= 2) {
			*to = strtol((char[]){ from[2], from[3], '\0' }, NULL, 16);
			from += strlen("\\xNN");
		} else {
			*to = *from++;
		}
	}
	*to = '\0';

	return name;
}

static struct {
	const char *config, *instance;
	bool stay;
} given;

/* Makes or removes a file in the display's folder of pushed pages */
static void mark(const char *display, const char *file, bool present)
{
	struct spool spool __cleanup(spool_close);
	struct error unused;

	if (spool_open(&spool, display, &unused))
		return;
	if (present)
		spool_ring(&spool, file);
	else
		spool_remove(&spool, false, file);
}

/* Nobody watches the service start, so with pages to show it goes on after a mistake */
static void read_and_apply(struct sign *sign, const char *display, const char *path, bool exists,
			   bool stays)
{
	bool required = given.config || (!stays && !given.instance);
	struct error error;

	if (sign_read(sign, display, path, exists || required, &error)) {
		if (!given.instance || !stays)
			die(&error);
		error_print(&error);
		if (sign_read(sign, display, path, false, &error))
			die(&error);
	}

	sign->message = *settings_line(&sign->plan, "message");

	/* A push must not undo what the user has set since "setup" */
	if (given.instance && !sign_runs(sign))
		return;

	/* Pages would replace the message at once, and before the service "setup" has shown it */
	if (sign->page_count || given.instance)
		*settings_line(&sign->plan, "message") = NULL;

	if (sign_apply(sign, &error) && error_print(&error) && !given.instance)
		exit(error.status);
}

static int cmd_run(char **words)
{
	static struct sign sign;
	const char *name;
	char own[PATH_MAX];
	struct error error;
	bool stays;
	int ending;

	if (*words)
		usage_error("run takes its display after -d, and its file after -c");

	/* If a page is pushed from here on and this program ends, systemd starts it again */
	if (given.instance) {
		display_option = unescape((char *)given.instance);
		mark(display_option, BELL_PUSHED, false);
	}

	name = command_display()->name;
	spool_prepare(name, true);
	stays = given.stay || deck_has_pages(name);
	read_and_apply(&sign, name, given.config ?: own, sign_find_file(name, own), stays);

	if (!sign_runs(&sign) && !stays) {
		warnx("%s has no pages and no night, so there is nothing more to do",
		      given.config ?: own);
		return 0;
	}

	if (given.instance)
		mark(name, MARK_NO_FILE, !sign_runs(&sign));
	sign.is_service = given.instance;
	*settings_line(&sign.plan, "message") = NULL;
	ending = sign_play(&sign, RANK_PAGES, &error);
	if (ending < 0)
		die(&error);
	if (!ending)
		return 0;
	signal_deliver(ending);

	return 1;
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_TEXT('c', "config", "FILE", &given.config,
		    "this file, not /etc/leddisp/displays/NAME.conf"),
	OPTION_FLAG(0, "stay", &given.stay, "with no pages yet, wait for pushed ones"),
	OPTION_TEXT(0, "instance", "NAME", &given.instance, "as -d, for leddisp-run@NAME.service"),
	{ }
};

const struct command run_command = {
	.name = "run",
	.arguments = "[OPTION]...",
	.summary = "apply a display's file, then show its pages and keep its night",
	.options = options,
	.run = cmd_run,
};
