/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Serial ports. A port is read either by a decoder, which is a protocol of the kernel's line
 * discipline, or by the tool itself, which then writes the readings to a decoder on a pty.
 */
#ifndef PORTS_H
#define PORTS_H

#include <termios.h>

#include "base/base.h"
#include "scales/learning/learning.h"

#define PORT_CHUNK	512
#define MAX_HEARD	(16 * PORT_CHUNK)
#define PORT_ENDED	(-2)

/*
 * settings.c: one for each long option of "leddisp attach", whose help says what it means. They are
 * applied in this order, since setting the protocol starts the decoder.
 */
enum setting {
	PORT_PATH,
	SPEED, FORMAT, INSTRUMENT, MATCH, FAULT_MATCH, IGNORE, NET_MATCH, MOTION_MATCH, UNIT_MATCH,
	END, CHECKSUM, DECIMALS, ADDRESS, REQUEST, EVERY,
	DISPLAY, DECODE, JUMPERS, TIMEOUT, PROMPTS, BUSY, FIELD, STRICT, MARK, MARKS, STALE,
	PROTOCOL,
	SETTINGS
};

struct setting_info {
	const char *name;
	const char *file;	/* The port's file in sysfs that takes it, or NULL */
	const char *choices;	/* The valid values, in words */
};

extern const struct setting_info setting_info[SETTINGS];

/* As fail(), with the values that the setting takes */
int setting_refuse(enum setting which, const char *value, struct error *error);

/* Adds the file's settings to @values, which has NULL for each that is not set */
int port_file_read(const char *path, const char **values, struct error *error);

/* An open port, or a file with a capture of one */
struct port {
	int fd;
	const char *path;
	char name[32];		/* The kernel's name for it, which is empty for a capture */
	bool pty;
	uint8_t mask;		/* The data bits, since some adapters leave the parity bit on */
	unsigned int marked;	/* How many bytes of the tty's mark for a line error have come */
};

/* open.c: fills in the kernel's name for @path, without opening it. False if it is no tty. */
bool port_identify(struct port *port, const char *path);

/* Opens a serial port, unless something else is using it */
int port_open(struct port *port, const char *path, struct error *error);

/* The same, but @path may also be a file with a capture, or NULL or "-" for standard input */
int port_open_any(struct port *port, const char *path, struct error *error);

/* Makes a pty that lasts as long as this process, and returns its master's descriptor or -1 */
int port_open_pty(struct port *port, struct error *error);

/* Returns the number after @name in a table of /proc, 0 if it has none, or -1 if it is not there */
int proc_lookup(const char *path, const char *name);

/* uart.c: the settings of a serial line */
struct uart {
	speed_t speed;
	tcflag_t format;
	const char *format_name;
	bool marks;		/* The tty is to mark line errors in the data, for port_read() */
};

int uart_parse(struct uart *uart, const char *speed, const char *format, struct error *error);
int uart_set(struct port *port, const struct uart *uart, struct error *error);

/* Returns the number of bytes that were waiting, PORT_ENDED after the end or a hang-up, or -1 */
ssize_t port_read(struct port *port, int16_t bytes[PORT_CHUNK], struct error *error);

/* Discards the bytes that are waiting, and returns whether there were any */
bool port_discard(struct port *port);

/* discipline.c: puts a decoder on the port until the process ends */
int discipline_attach(const struct port *port, const char **values, struct error *error);

/* An instrument that the tool reads itself */
struct source {
	struct port port;
	struct uart uart;
	struct custom_format custom;
	struct reader reader;
	struct sequence request;	/* It is empty if the instrument is not polled */
	unsigned int every_ms;
	struct rule_settings rule;
	bool is_message;		/* Its lines are plain text, which stays */
};

/* source.c: tells whether the settings need the tool, and not the kernel, to read the port */
bool source_is_described(const char **values);

/* Fills in all of @source but its port, and the protocol in @values if there is none */
int source_describe(struct source *source, const char **values, struct error *error);

/* Warns if any frames could not be read */
void source_report(const struct source *source);

struct outlet;

/*
 * relay.c: gives each reading to @outlet, of which the caller has set the first group of members.
 * Returns 0 after a signal to stop, PORT_ENDED if a port hangs up or ends, or -1.
 */
int relay(struct source *source, const struct outlet *outlet, struct error *error);

/* follow.c: opens the readings on @display, or else those of @path. -1 if nothing is attached. */
int follow_open(const char *path, const char *display);

/* Prints them from now on, and waits whenever the port is not attached. Returns as relay() does. */
int follow(int fd, const char *path, const char *display, bool json, struct error *error);

/* What learn is told about a port, and what it finds there */
struct scan {
	const char *speed, *format;	/* If one is set beforehand, no other is tried */
	const char *shows;		/* See recognise() */
	const char *request;		/* The request that it answered, or NULL */
	bool ask;			/* Requests may be sent without a question */
	struct finding finding;
	struct capture heard;		/* The clearest bytes, in the caller's MAX_HEARD entries */
};

/*
 * scan.c: listens at each speed, asks if nothing comes and the user agrees, and fills in @scan.
 * It leaves @format NULL for seven data bits, whose parity is then in the finding.
 */
int scan_port(struct port *port, struct scan *scan, struct error *error);

#endif /* PORTS_H */
