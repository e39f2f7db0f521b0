// SPDX-License-Identifier: GPL-2.0
/* leddisp read */

#include <unistd.h>

#include "base/signals.h"
#include "options.h"
#include "scales/ports/outlet.h"

static struct {
	bool json;
} given;

/* This and the next function return as relay() does */
static int read_source(const char *path, const char **values, struct error *error)
{
	struct outlet outlet = { .fd = STDOUT_FILENO, .json = given.json };
	struct source source = { };
	struct port *port = &source.port;
	int ret;

	if (!source_is_described(values) && !values[PROTOCOL])
		usage_error("read needs an --instrument, or a --match; 'leddisp learn' finds them");
	if (source_describe(&source, values, error) || port_open_any(port, path, error) ||
	    (*port->name && uart_set(port, &source.uart, error)))
		return -1;

	/* Only a format that is named says that a capture's top bits are parity */
	if (values[FORMAT] && *values[FORMAT] == '7')
		port->mask = 0x7f;

	ret = relay(&source, &outlet, error);
	if (ret == PORT_ENDED && *port->name)
		warnx("%s hung up", port->name);
	if (ret != -1)
		source_report(&source);

	return ret;
}

static int read_attached(int fd, const char *path, struct error *error)
{
	int ret;

	if (display_option)
		command_display();
	if (source_is_described(port_options) || port_options[PROTOCOL])
		warnx("the port is attached, so the format is the one that attach was given");

	ret = follow(fd, path, display_option, given.json, error);
	if (ret == PORT_ENDED)
		warnx("%s hung up", path);

	return ret;
}

static int cmd_read(char **words)
{
	const char *path = *words, *named = port_options[PORT_PATH];
	struct error error;
	int fd, ret;

	signals_heed_interrupt();
	if (*words && (words[1] || display_option))
		usage_error("name one serial port, such as /dev/ttyUSB0, or else a --display");

	/* Nobody means to type an instrument's frames */
	if (!path && !display_option && named && *named && isatty(STDIN_FILENO))
		path = named;

	fd = follow_open(path, display_option);
	ret = fd >= 0 || display_option ? read_attached(fd, path, &error) :
					  read_source(path, port_options, &error);
	if (ret == -1)
		die(&error);

	return 0;
}

static const struct command_option options[] = {
	OPTION_FLAG(0, "json", &given.json, "print objects, with the unit, net, motion and time"),
	OPTION_TEXT('d', "display", "NAME", &display_option,
		    "in place of PORT: the port attached to this display"),
	SOURCE_OPTIONS,
	PORT_OPTION('p', "protocol", "NAME", PROTOCOL,
		    "number (default), or text to print the group as it is"),
	OPTION_CALL('c', "config", "FILE", port_file_option, "read these from a port's file"),
	{ }
};

const struct command read_command = {
	.name = "read",
	.arguments = "[OPTION]... [PORT]",
	.summary = "print an instrument's readings, from the port or standard input",
	.options = options,
	.run = cmd_read,
};
