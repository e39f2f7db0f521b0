// SPDX-License-Identifier: GPL-2.0-or-later
/* Holds signals back, and reads them from a descriptor */

#include <stdbool.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "error.h"
#include "signals.h"

#define LAST_SIGNAL	31

static bool stays_ignored(int number)
{
	struct sigaction action;

	return SIGNAL(number) & (SIGNALS_END | SIGNALS_JOB) && !sigaction(number, NULL, &action) &&
	       action.sa_handler == SIG_IGN;
}

static sigset_t set_of(unsigned int which)
{
	sigset_t set;

	sigemptyset(&set);
	for (int number = 1; number <= LAST_SIGNAL; number++)
		if (which & SIGNAL(number) && !stays_ignored(number))
			sigaddset(&set, number);

	return set;
}

unsigned int signals_hold(unsigned int which)
{
	sigset_t set = set_of(which), before;

	sigprocmask(SIG_BLOCK, &set, &before);
	for (int number = 1; number <= LAST_SIGNAL; number++)
		if (sigismember(&before, number))
			which &= ~SIGNAL(number);

	return which;
}

void signals_release(unsigned int which)
{
	sigset_t set = set_of(which);

	sigprocmask(SIG_UNBLOCK, &set, NULL);
}

int signals_open(unsigned int which)
{
	sigset_t set = set_of(which);

	sigprocmask(SIG_BLOCK, &set, NULL);

	return must_open(signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK));
}

int signals_read(int fd)
{
	struct signalfd_siginfo info;

	return read(fd, &info, sizeof(info)) > 0 ? info.ssi_signo : 0;
}

void signal_deliver(int number)
{
	raise(number);
	signals_release(SIGNAL(number));
	signals_hold(SIGNAL(number));
}
