/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The tool has no signal handlers. A command that must tidy up holds the signals back, polls a
 * descriptor for them beside its other ones, and then lets the signal have its usual effect.
 */
#ifndef SIGNALS_H
#define SIGNALS_H

#include <signal.h>

/* A set of signals is a word with a bit for each */
#define SIGNAL(number)	(1U << (number))
#define SIGNALS_ALL	(~0U)

/* Those by which a user ends a program, and those by which a shell stops it and lets it go on */
#define SIGNALS_END	(SIGNAL(SIGHUP) | SIGNAL(SIGINT) | SIGNAL(SIGQUIT) | SIGNAL(SIGTERM) | \
			 SIGNAL(SIGALRM))
#define SIGNALS_JOB	(SIGNAL(SIGTSTP) | SIGNAL(SIGCONT))

/*
 * Holds these signals back, and returns those that were not held before.
 * One of SIGNALS_END or SIGNALS_JOB that is ignored, as under nohup, stays so.
 */
unsigned int signals_hold(unsigned int which);

/* Ends the holding. A signal that has come meanwhile, and was not read, strikes now. */
void signals_release(unsigned int which);

/* As signals_hold(). Returns a descriptor that is readable once one of them has come. */
int signals_open(unsigned int which);

/*
 * A shell starts a script's background jobs with SIGINT ignored. Call this first in a command for
 * which that signal is a usual end, so that "kill -INT" ends it there too.
 */
static inline void signals_heed_interrupt(void)
{
	signal(SIGINT, SIG_DFL);
}

/* Returns the number of a signal that has come, or 0. It never waits. */
int signals_read(int fd);

/* Lets a signal have its usual effect. For SIGTSTP this returns when the program goes on. */
void signal_deliver(int number);

#endif /* SIGNALS_H */
