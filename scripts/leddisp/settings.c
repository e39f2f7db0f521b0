// SPDX-License-Identifier: GPL-2.0
/* The options of attach, and its configuration file */

#include <ctype.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "settings.h"
#include "tool.h"

const struct setting_info setting_info[SETTINGS] = {
	[SPEED] = { "speed", NULL, "a standard rate from 300 to 921600" },
	[DISPLAY] = { "display", "display", "one that 'leddisp list' shows" },
	[DECODE] = { "decode", "decode", "hex or code-b" },
	[JUMPERS] = { "jumpers", "jumpers", "none, j1, j2 or both" },
	[TIMEOUT] = { "timeout", "timeout_ms", "0 to 3600000 milliseconds" },
	[PROMPTS] = { "prompts", "prompts", "0 or 1" },
	[PROTOCOL] = { "protocol", "protocol",
		       "bifc, bif-rl or c10607 (five digits or more) for digits; bifq1 or bifq2 for a matrix"
	},
};

static char *trim(char *text)
{
	char *end = text + strlen(text);

	while (end > text && isspace((unsigned char)end[-1]))
		*--end = '\0';

	return text + strspn(text, " \t");
}

static void parse_line(const char *path, unsigned int number, char *line, const char **values)
{
	char *value = strchr(line, '=');
	size_t len;

	if (!value)
		errx(1, "%s:%u: need a line such as \"protocol = bifc\"", path, number);

	*value = '\0';
	line = trim(line);
	value = trim(value + 1);
	len = strlen(value);
	if (len > 1 && strchr("\"'", *value) && value[len - 1] == *value) {
		value[len - 1] = '\0';
		value++;
	}

	for (int i = 0; i < SETTINGS; i++) {
		if (strcasecmp(line, setting_info[i].name))
			continue;
		if (values[i])
			errx(1, "%s:%u: '%s' is set twice", path, number, line);
		values[i] = strdup(value);
		return;
	}

	errx(1, "%s:%u: there is no setting '%s'; see 'man leddisp'", path, number, line);
}

static void parse_file(const char *path, const char **values)
{
	FILE *file = fopen(path, "re");
	unsigned int number = 0;
	char *buf = NULL;
	size_t size = 0;
	ssize_t len;

	if (!file)
		err(1, "cannot read %s", path);

	while ((len = getline(&buf, &size, file)) > 0) {
		char *line = buf;

		if (memchr(buf, '\0', len))
			errx(1, "%s is not plain text: save it as UTF-8", path);
		if (!number++ && !strncmp(line, "\xef\xbb\xbf", 3))
			line += 3;

		line[strcspn(line, "#")] = '\0';
		line = trim(line);
		if (*line)
			parse_line(path, number, line, values);
	}

	if (ferror(file))
		err(1, "cannot read %s", path);

	free(buf);
	fclose(file);
}

const char *settings_parse(int argc, char **argv, const char **values)
{
	struct option options[SETTINGS + 2] = { [SETTINGS] = { "config", 1, NULL, 'c' } };
	const char *stored[SETTINGS] = { };
	int option;

	for (int i = 0; i < SETTINGS; i++)
		options[i] = (struct option){ setting_info[i].name, required_argument, NULL, i };

	while ((option = getopt_long(argc, argv, "c:d:p:s:", options, NULL)) != -1) {
		if (option == 'c')
			parse_file(optarg, stored);
		else if (option == 'd')
			values[DISPLAY] = optarg;
		else if (option == 'p')
			values[PROTOCOL] = optarg;
		else if (option == 's')
			values[SPEED] = optarg;
		else if (option < SETTINGS)
			values[option] = optarg;
		else
			usage_error("bad option");
	}

	if (optind != argc - 1)
		usage_error("attach needs one serial port, such as /dev/ttyUSB0");

	for (int i = 0; i < SETTINGS; i++)
		values[i] = values[i] ?: stored[i];

	return argv[optind];
}
