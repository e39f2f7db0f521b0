// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints the readings of a port that is attached. The kernel keeps them, and never waits. */

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "base/signals.h"
#include "outlet.h"

/* How often it looks whether the port is attached again */
#define LOOK_MS		250

int follow_open(const char *path, const char *display)
{
	struct port port;

	if (display)
		return readings_open_display(display, true);

	return path && port_identify(&port, path) ? readings_open_tty(port.name) : -1;
}

/* Prints those that came after the first @seen */
static void print_new(struct outlet *outlet, struct readings *readings, uint64_t seen)
{
	unsigned long long fresh = readings->count - seen;
	struct reading reading;

	if (fresh > readings->kept)
		warnx("%llu readings were missed, since the output was too slow",
		      fresh - readings->kept);
	while (readings_next(readings, &reading))
		if (readings->kept < fresh)
			outlet_print(outlet, &reading);
	outlet_flush(outlet, 0);
}

/* Returns true when the port is no longer attached, and false if the command is to end */
static bool follow_port(struct outlet *outlet, int fd, bool from_start)
{
	struct pollfd fds[] = { { fd, POLLPRI, 0 }, { outlet->stop, POLLIN, 0 } };
	struct readings readings;
	uint64_t seen = 0;

	for (; readings_load(&readings, fd); from_start = true) {
		print_new(outlet, &readings, from_start ? seen : readings.count);
		seen = readings.count;
		if (outlet->error || (poll(fds, ARRAY_SIZE(fds), -1) > 0 && fds[1].revents))
			return false;
	}

	outlet_dashes(outlet, "the port is no longer attached");
	outlet_flush(outlet, 0);

	return !outlet->error;
}

int follow(int fd, const char *path, const char *display, bool json, struct error *error)
{
	struct outlet outlet = {
		.fd = STDOUT_FILENO, .stop = signals_open(SIGNALS_END), .json = json, .timed = true,
	};
	struct pollfd stop = { outlet.stop, POLLIN, 0 };

	/* What a port had before this command began is not printed */
	for (bool from_start = false; fd < 0 || follow_port(&outlet, fd, from_start);
	     from_start = true) {
		fd_close(&fd);
		warnx("waiting until %s is attached", path ?: "an instrument");

		do {
			if (poll(&stop, 1, LOOK_MS) > 0)
				return 0;
			/* Whatever gets its name later may be another instrument */
			if (path && access(path, F_OK))
				return PORT_ENDED;
			fd = follow_open(path, display);
		} while (fd < 0);
	}
	errno = outlet.error;

	return errno ? fail_errno(error, "cannot write the readings") : 0;
}
