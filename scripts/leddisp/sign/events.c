// SPDX-License-Identifier: GPL-2.0-or-later
/* The timer and the signals of a long-running command */

#include <sys/timerfd.h>

#include "events.h"

struct events events_open(unsigned int extra)
{
	return (struct events){
		.timer = must_open(timerfd_create(CLOCK_REALTIME, TFD_CLOEXEC)),
		.signals = signals_open(SIGNALS_END | SIGNALS_JOB | extra),
	};
}

/*
 * A timerfd is punctual, whereas poll()'s own timeout may be late by a thousandth.
 * On the wall clock it also tells when that clock is set, or the board has slept.
 */
static int arm_timer(int timer, const struct moment *now, int64_t deadline)
{
	int64_t left = earlier(deadline - now->steady, NS_PER_DAY);
	int64_t wall = now->wall + (left > 0 ? left : 0);
	struct itimerspec setting = { .it_value = { wall / NS_PER_S, wall % NS_PER_S } };

	return timerfd_settime(timer, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &setting, NULL);
}

int events_wait(const struct events *events, const struct moment *now, int64_t deadline,
		struct pollfd *fds, size_t count)
{
	/* This fails if the clock has been set since the last call, and so perhaps since @now */
	bool outdated = arm_timer(events->timer, now, deadline);

	fds[0] = (struct pollfd){ .fd = events->timer, .events = POLLIN };
	fds[1] = (struct pollfd){ .fd = events->signals, .events = POLLIN };
	poll(fds, count, outdated ? 0 : -1);

	return fds[1].revents ? signals_read(events->signals) : 0;
}
