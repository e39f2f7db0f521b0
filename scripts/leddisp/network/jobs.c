// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts, counts and ends the processes that show alerts and timers */

#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/signals.h"
#include "jobs.h"
#include "loop.h"

/* Guests together may take only half of the places */
#define MAX_JOBS	128
#define SENDER_ALERTS	8	/* On each display */

struct job {
	pid_t pid;
	enum job_kind kind;		/* 0 once it has been told to end */
	char display[NAME_MAX + 1], sender[MAX_SENDER + 1];
	int64_t end;			/* Of a timer */
	char *text, *time;		/* These four are the alert's */
	bool blink, wake;
};

static struct job *jobs[MAX_JOBS];
static size_t job_count;
static char program[PATH_MAX];
static struct watch children;

/* A child gets none of the service's connections, and none of its ways with signals */
static int spawn(struct job *job, enum job_kind kind, char * const *words)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t none, all;
	int errnum;

	sigemptyset(&none);
	sigfillset(&all);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setsigdefault(&attributes, &all);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);

	errnum = posix_spawn(&job->pid, program, &actions, &attributes, words, environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	if (errnum)
		log_line("cannot run %s: %s", program, strerror(errnum));
	job->kind = kind;

	return errnum;
}

static int spawn_alert(struct job *job)
{
	char *words[10] = { "leddisp", "alert", "-d", job->display }, **word = words + 4;
	char time[MAX_BODY + sizeof("--for=")];

	if (job->time) {
		snprintf(time, sizeof(time), "--for=%s", job->time);
		*word++ = time;
	}
	if (job->blink)
		*word++ = "--blink";
	if (job->wake)
		*word++ = "--wake";
	*word++ = "--";
	*word = job->text;

	return spawn(job, JOB_ALERT, words);
}

static int spawn_timer(struct job *job, int64_t length)
{
	char *time = duration_text(length);

	return spawn(job, JOB_TIMER,
		     (char *[]){ "leddisp", "timer", "-d", job->display, time, NULL });
}

static void job_free(struct job *job)
{
	free(job->text);
	free(job->time);
	free(job);
}

static void reap([[maybe_unused]] short revents)
{
	signals_read(children.fd);
	for (size_t i = job_count; i--;) {
		struct job *job = jobs[i];
		int status;

		if (waitpid(job->pid, &status, WNOHANG) != job->pid)
			continue;

		changes_tell(CHANGED_STATE);
		if (job->kind == JOB_TIMER && !status && job->text && !spawn_alert(job))
			continue;
		jobs[i] = jobs[--job_count];
		job_free(job);
	}
}

int jobs_open(struct error *error)
{
	children = (struct watch){ signals_open(SIGNAL(SIGCHLD)), POLLIN, NEVER, NULL, reap };
	loop_add(&children);

	return own_file_find(program, "leddisp", "../../bin/leddisp", error);
}

static bool matches(const struct job *job, unsigned int kinds, const char *display,
		    const char *sender)
{
	return job->kind & kinds && (!display || !strcmp(job->display, display)) &&
	       (!sender || !strcmp(job->sender, sender));
}

static struct job *job_new(const struct request *request, const struct alert_order *alert,
			   struct error *error)
{
	struct job *job;

	if (job_count >= (request->guest ? MAX_JOBS / 2 : MAX_JOBS)) {
		fail_with(error, TOO_MANY, "there are too many alerts and timers; end some first");
		return NULL;
	}

	job = must_have(calloc(1, sizeof(*job)));
	snprintf(job->display, sizeof(job->display), "%s", request->display);
	snprintf(job->sender, sizeof(job->sender), "%s", request->sender);
	job->text = alert->text ? must_have(strdup(alert->text)) : NULL;
	job->time = alert->time ? must_have(strdup(alert->time)) : NULL;
	job->blink = alert->blink;
	job->wake = alert->wake;

	return job;
}

/* @errnum is the result of spawning it */
static int job_keep(struct job *job, int errnum, struct error *error)
{
	if (errnum) {
		job_free(job);
		return fail_with(error, FAILED, "the sign cannot start that: %s", strerror(errnum));
	}

	jobs[job_count++] = job;
	changes_tell(CHANGED_STATE);

	return 0;
}

int jobs_alert(const struct request *request, const struct alert_order *alert, struct error *error)
{
	unsigned int own = 0;
	struct job *job;

	for (size_t i = 0; i < job_count; i++)
		own += matches(jobs[i], JOB_ALERT, request->display, request->sender);
	if (own >= SENDER_ALERTS)
		return fail_with(error, TOO_MANY,
				 "%s has %u of your alerts to show already; wait, or dismiss them",
				 request->display, SENDER_ALERTS);

	job = job_new(request, alert, error);

	return job ? job_keep(job, spawn_alert(job), error) : -1;
}

int jobs_timer(const struct request *request, int64_t length, const struct alert_order *alert,
	       struct error *error)
{
	struct job *job = job_new(request, alert, error);
	int errnum;

	if (!job)
		return -1;

	job->end = now_ns() + length;
	errnum = spawn_timer(job, length);
	if (!errnum)
		jobs_end(JOB_TIMER, request->display, NULL);

	return job_keep(job, errnum, error);
}

void jobs_end(unsigned int kinds, const char *display, const char *sender)
{
	for (size_t i = 0; i < job_count; i++) {
		if (matches(jobs[i], kinds, display, sender)) {
			kill(jobs[i]->pid, SIGTERM);
			jobs[i]->kind = 0;
			changes_tell(CHANGED_STATE);
		}
	}
}

bool jobs_find_timer(const char *display, int64_t *end, const char **text)
{
	for (size_t i = 0; i < job_count; i++) {
		if (matches(jobs[i], JOB_TIMER, display, NULL)) {
			*end = jobs[i]->end;
			*text = jobs[i]->text;
			return true;
		}
	}

	return false;
}
