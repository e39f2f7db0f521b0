// SPDX-License-Identifier: GPL-2.0-or-later
/* leddisp serve: the web page, the API and MQTT, in one loop */

#include <stdlib.h>
#include <unistd.h>

#include "base/commands/commands.h"
#include "base/signals.h"
#include "network/http/http.h"
#include "network/loop.h"
#include "network/mqtt/mqtt.h"

static struct watch signals;
static int ending;

static void take_signal([[maybe_unused]] short revents)
{
	ending = signals_read(signals.fd);
}

static struct {
	const char *web;
} given;

static int cmd_serve(char **words)
{
	struct error error;
	char web[PATH_MAX];

	if (*words)
		usage_error("serve takes no '%s'", *words);

	signal(SIGPIPE, SIG_IGN);
	signals = (struct watch){ signals_open(SIGNALS_END), POLLIN, NEVER, NULL, take_signal };
	if (changes_open(&error) || jobs_open(&error) ||
	    (!given.web && own_file_find(web, "network/web", "../../share/leddisp/web", &error)))
		die(&error);
	loop_add(&signals);
	server_start(given.web ?: web);
	mqtt_start();

	while (!ending)
		loop_turn();

	server_stop();
	jobs_end(JOB_ALERT | JOB_TIMER, NULL, NULL);

	/* exit() would take OpenSSL apart under a thread that still uses it */
	if (mqtt_stop())
		_exit(0);

	return 0;
}

static const struct command_option options[] = {
	OPTION_TEXT(0, "web", "FOLDER", &given.web, "take the web page's files from there"),
	{ }
};

const struct command program_command = {
	.name = "serve",
	.arguments = "[--web FOLDER]",
	.summary = SERVE_SUMMARY,
	.options = options,
	.run = cmd_serve,
};
