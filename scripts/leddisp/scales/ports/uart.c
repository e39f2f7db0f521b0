// SPDX-License-Identifier: GPL-2.0
/* A serial port's speed and format, and its bytes */

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "ports.h"

/* Half of what a tty holds. With more waiting, the sender may be holding back yet more. */
#define BACKLOG		2048
#define BACKLOG_US	250000

#define FORMAT_FLAGS	(CSIZE | PARENB | PARODD | CMSPAR | CSTOPB)

/* Returns B0 if it is no standard speed */
static speed_t parse_speed(const char *text)
{
	static const struct {
		const char *text;
		speed_t speed;
	} speeds[] = {
		{ "300", B300 }, { "600", B600 }, { "1200", B1200 }, { "2400", B2400 },
		{ "4800", B4800 }, { "9600", B9600 }, { "19200", B19200 }, { "38400", B38400 },
		{ "57600", B57600 }, { "115200", B115200 }, { "230400", B230400 },
		{ "460800", B460800 }, { "921600", B921600 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++)
		if (!strcmp(text, speeds[i].text))
			return speeds[i].speed;

	return B0;
}

static bool parse_format(const char *text, tcflag_t *format)
{
	static const tcflag_t sizes[] = { CS5, CS6, CS7, CS8 };
	static const struct {
		char letter;
		tcflag_t flags;
	} parities[] = {
		{ 'N', 0 }, { 'E', PARENB }, { 'O', PARENB | PARODD },
		{ 'M', PARENB | CMSPAR | PARODD }, { 'S', PARENB | CMSPAR },
	};

	if (strlen(text) != 3 || !strchr("5678", text[0]) || !strchr("12", text[2]))
		return false;

	for (size_t i = 0; i < ARRAY_SIZE(parities); i++) {
		*format = sizes[text[0] - '5'] | parities[i].flags | (text[2] == '2' ? CSTOPB : 0);
		if (toupper((unsigned char)text[1]) == parities[i].letter)
			return true;
	}

	return false;
}

int uart_parse(struct uart *uart, const char *speed, const char *format, struct error *error)
{
	uart->format_name = format;
	uart->speed = parse_speed(speed);
	if (uart->speed == B0)
		return setting_refuse(SPEED, speed, error);

	return parse_format(format, &uart->format) ? 0 : setting_refuse(FORMAT, format, error);
}

int uart_set(struct port *port, const struct uart *uart, struct error *error)
{
	tcflag_t format = uart->format;
	struct termios line;
	int fd = port->fd;

	if (tcgetattr(fd, &line))
		return fail_errno(error, "%s is not a serial port", port->path);

	cfmakeraw(&line);
	cfsetspeed(&line, uart->speed);

	/* A pty has no wire and always says 8N1; all that it can do is drop the top bit */
	if (port->pty) {
		line.c_iflag |= (format & CSIZE) == CS7 ? ISTRIP : 0;
		format = CS8;
	}

	/* A byte with a line error comes as 0xff, 0 and the byte, and so 0xff comes twice */
	line.c_iflag &= ~(IXOFF | IGNPAR | INPCK);
	line.c_iflag |= uart->marks ? INPCK | PARMRK : 0;
	port->mask = (uart->format & CSIZE) == CS7 ? 0x7f : 0xff;
	port->marked = 0;

	line.c_cflag &= ~(FORMAT_FLAGS | CRTSCTS);
	line.c_cflag |= format | CREAD | CLOCAL;

	/* Another program may have stopped the output, which setting the line would wait for */
	tcflow(fd, TCOON);

	/* A driver does what it can: only reading back tells, whatever tcsetattr() says */
	tcsetattr(fd, TCSAFLUSH, &line);
	if (tcgetattr(fd, &line))
		return fail_errno(error, "cannot set up %s", port->path);
	if (cfgetospeed(&line) != uart->speed)
		return fail(error, "%s cannot run at that speed", port->path);
	if ((line.c_cflag & FORMAT_FLAGS) != format)
		return fail(error,
			    "%s cannot do %s. A Raspberry Pi's mini UART has no parity and one stop bit: use ttyAMA0 or a USB adapter",
			    port->path, uart->format_name);

	return 0;
}

ssize_t port_read(struct port *port, int16_t bytes[PORT_CHUNK], struct error *error)
{
	uint8_t raw[PORT_CHUNK];
	ssize_t len = read(port->fd, raw, sizeof(raw)), count = 0;

	if (len < 0 && (errno == EAGAIN || errno == EINTR))
		return 0;
	if (len < 0 && (errno != EIO || !*port->name))
		return fail_errno(error, "cannot read %s", port->path);
	if (len <= 0)
		return PORT_ENDED;

	for (ssize_t i = 0; i < len; i++) {
		if (port->marked == 2) {
			bytes[count++] = LINE_ERROR;
			port->marked = 0;
		} else if (port->marked ? !raw[i] : *port->name && raw[i] == 0xff) {
			port->marked++;
		} else {
			bytes[count++] = raw[i] & port->mask;
			port->marked = 0;
		}
	}

	return count;
}

bool port_discard(struct port *port)
{
	int waiting = 0;

	ioctl(port->fd, FIONREAD, &waiting);
	tcflush(port->fd, TCIFLUSH);
	for (int i = 0; waiting > BACKLOG && i < 10; i++) {
		usleep(BACKLOG_US / 10);
		tcflush(port->fd, TCIFLUSH);
	}
	port->marked = 0;

	return waiting;
}
