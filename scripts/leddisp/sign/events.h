/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How a long-running command sleeps until a deadline or a signal */
#ifndef EVENTS_H
#define EVENTS_H

#include <poll.h>

#include "base/signals.h"
#include "moment.h"

/* The first entries of the array that events_wait() polls are its own */
#define EVENTS_FDS	2

struct events {
	int timer, signals;
};

/*
 * From now on the signals that end or stop a program come only through events_wait(),
 * so none strikes in the middle of a write. @extra is a set of more signals to take.
 */
struct events events_open(unsigned int extra);

/*
 * Sleeps until @deadline, until the wall clock is set, or until one of @fds is ready.
 * Returns the number of a signal that has come, or 0.
 */
int events_wait(const struct events *events, const struct moment *now, int64_t deadline,
		struct pollfd *fds, size_t count);

#endif /* EVENTS_H */
