// SPDX-License-Identifier: GPL-2.0
/* leddisp set: changes a display's settings now, or prints them */

#include <string.h>

#include "base/commands/commands.h"
#include "displays/settings/settings.h"

static int cmd_set(char **words)
{
	size_t count = names_count(words);
	struct config_line *lines = must_have(calloc(count + 1, sizeof(*lines)));
	struct settings_plan plan;
	const char *display;
	struct error error;

	for (size_t i = 0; i < count; i++) {
		char *value = words[i], *name = strsep(&value, "=");

		if (!value || !*name)
			usage_error("write each setting as one word, such as brightness=3");
		lines[i] = (struct config_line){ .name = name, .value = value };
	}

	display = command_display()->name;
	if (!count) {
		settings_print(stdout, display);
		return 0;
	}

	if (settings_check(&plan, display, NULL, lines, count, &error))
		die(&error);
	if (plan.night || plan.night_brightness)
		errx(1,
		     "the night needs a program that keeps it. Put it in %s/%s.conf, and run 'sudo leddisp setup'",
		     DISPLAY_FILES, display);
	if (settings_apply(&plan, &error))
		die(&error);

	return 0;
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	{ }
};

const struct command set_command = {
	.name = "set",
	.arguments = "[OPTION]... [SETTING=VALUE]...",
	.summary = "change settings now, as in brightness=3; or print them all",
	.options = options,
	.run = cmd_set,
};
