// SPDX-License-Identifier: GPL-2.0
/* leddisp attach */

#include <poll.h>
#include <stdio.h>
#include <string.h>

#include "base/signals.h"
#include "options.h"
#include "scales/ports/adapter.h"
#include "scales/ports/outlet.h"

static const char *service;

/* @what is NULL for the protocol of @decoder */
static void announce(const struct port *port, const struct port *decoder, const char *what,
		     const char *display)
{
	char line[SYSFS_LINE];

	printf("%s: %s on %s\n", port->name,
	       what ?: sysfs_line(PORTS, decoder->name, "protocol", line), display);
	fflush(stdout);
	if (service)
		service_report_ready();
}

/* The kernel reads the port. This and the next function return as relay() does. */
static int attach_decoder(struct port *port, const char **values, struct error *error)
{
	struct pollfd fds[] = { { port->fd, 0, 0 }, { -1, POLLIN, 0 } };

	if (discipline_attach(port, values, error))
		return -1;
	announce(port, port, NULL, values[DISPLAY]);

	/* With no events asked of the port, only a hang-up or a signal ends this */
	fds[1].fd = signals_open(SIGNALS_END);
	poll(fds, ARRAY_SIZE(fds), -1);

	return fds[0].revents ? PORT_ENDED : 0;
}

/*
 * The tool reads the port, and writes the readings to a decoder on a pty. That
 * goes dark when the pty closes, however the tool ends.
 */
static int attach_source(struct source *source, const char **values, struct error *error)
{
	const struct instrument *instrument = source->reader.instrument;
	struct port decoder;
	struct outlet outlet = { .fd = port_open_pty(&decoder, error), .decoder = &decoder };
	int errnum;

	/* These are the tool's to apply, and it times the decoder itself */
	values[STRICT] = NULL;
	values[MARK] = NULL;
	values[STALE] = "0";
	if (outlet.fd < 0 || discipline_attach(&decoder, values, error))
		return -1;

	errnum = sysfs_put(PORTS, decoder.name, "relay", source->port.name);
	if (!errnum && instrument && instrument->rounds)
		errnum = sysfs_put(PORTS, decoder.name, "round", "1");
	if (errnum)
		return fail(error, "cannot relay the readings: %s. If leddisp was upgraded, reboot",
			    strerror(errnum));
	announce(&source->port, &decoder, instrument ? instrument->name : NULL, values[DISPLAY]);

	return relay(source, &outlet, error);
}

static int cmd_attach(char **words)
{
	const char **values = port_options;
	const char *path = values[PORT_PATH] && *values[PORT_PATH] ? values[PORT_PATH] : NULL;
	struct source source = { };
	struct display display;
	struct error error;
	bool described;
	int ret;

	signals_heed_interrupt();
	if (*words ? !!words[1] : !path)
		usage_error("attach needs one serial port, such as /dev/ttyUSB0");

	if (!service && adapter_choose(&path, *words, &error))
		die(&error);

	described = source_is_described(values);
	ret = described ? source_describe(&source, values, &error) :
	      uart_parse(&source.uart, values[SPEED] ?: "2400", values[FORMAT] ?: "8N1", &error);
	if (ret || display_find(&display, values[DISPLAY], &error))
		die(&error);

	/* A service waits only now, so that a mistake in its file shows without the adapter too */
	if (service)
		path = adapter_follow(service, path, *words);

	signals_hold(SIGNALS_END);
	if (port_open(&source.port, path, &error) || uart_set(&source.port, &source.uart, &error))
		die(&error);

	values[DISPLAY] = display.name;
	ret = described ? attach_source(&source, values, &error) :
			  attach_decoder(&source.port, values, &error);
	if (ret == -1)
		die(&error);
	if (ret == PORT_ENDED)
		printf("%s: hung up\n", source.port.name);
	source_report(&source);

	return 0;
}

static const struct command_option options[] = {
	PORT_OPTION('d', "display", "NAME", DISPLAY, "the display or zone"),
	PORT_OPTION('p', "protocol", "NAME", PROTOCOL,
		    "text, number, bifc, bif-rl, bifq1, bifq2 or c10607"),
	SOURCE_OPTIONS,
	PORT_OPTION(0, "marks", "yes|no", MARKS, "no leaves out net, motion and the unit"),
	PORT_OPTION(0, "field", "FIRST-LAST", FIELD,
		    "text and number: only these bytes of a line, from 1"),
	PORT_OPTION(0, "busy", "TIME", BUSY,
		    "BIFC, BIF-RL, BIFQ: ignore bytes so long after a command"),
	PORT_OPTION(0, "decode", "MODE", DECODE, "BIFC and BIF-RL: hex (default) or code-b"),
	PORT_OPTION(0, "jumpers", "WHICH", JUMPERS, "C10607: none (default), j1, j2 or both"),
	PORT_OPTION(0, "timeout", "TIME", TIMEOUT,
		    "C10607: loss-of-data time; default 1s, 0 is never"),
	PORT_OPTION(0, "prompts", "yes|no", PROMPTS, "no sends nothing, as on a shared line"),
	PORT_OPTION(0, "port", "PATH", PORT_PATH, "in place of PORT, as a port's file names it"),
	OPTION_TEXT(0, "instance", "NAME", &service,
		    "for the service leddisp@NAME: wait for its adapter"),
	OPTION_CALL('c', "config", "FILE", port_file_option,
		    "read these from lines such as \"protocol = bifc\""),
	{ }
};

const struct command attach_command = {
	.name = "attach",
	.arguments = "[OPTION]... [PORT]",
	.summary = "show a scale's readings, or act as a decoder board",
	.options = options,
	.run = cmd_attach,
};
