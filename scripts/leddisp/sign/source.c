// SPDX-License-Identifier: GPL-2.0-or-later
/* A page's worker: when to ask it, and how long its answer holds */

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "moment.h"
#include "source.h"

/* The first descriptor after standard error */
#define WORKER_SOCKET	3

#define FILE_PERIOD_NS	NS_PER_S

/* An answer may be this late before the last value is no longer shown */
#define PATIENCE_NS	(4 * NS_PER_S)

/* A worker that hangs in a file for this long is replaced, since the path may lead elsewhere now */
#define GIVE_UP_NS	(15 * NS_PER_S)
#define HANGS		"reading the file takes too long"

/* A command or a URL that gives no value is tried again after this, and then at doubling gaps */
#define FIRST_RETRY_NS	(5 * NS_PER_S)

#define KEEP_IT		". If its age does not matter, add 'stale = never'"

/* FAT keeps a file's time in steps of this size */
#define FILE_TIME_NS	(2 * NS_PER_S)

void source_init(struct source *source, const struct page *page, struct page_value *value)
{
	*source = (struct source){ .page = page, .value = value, .socket = -1 };
}

/* A problem that lasts is told once */
static void report(struct source *source, const char *problem)
{
	const struct config_line *line = &source->page->line;

	if (!problem || !*problem)
		return;
	source->failing = true;
	if (!strcmp(problem, source->problem))
		return;

	snprintf(source->problem, sizeof(source->problem), "%s", problem);
	warnx("%s:%u: this page is skipped for now: %s", line->path, line->number, problem);
}

static _Noreturn void serve(const struct page *page, int socket)
{
	bool is_file = page->kind == PAGE_FILE;
	char request;

	/* It keeps no other worker's socket open, and gets no signal from the terminal */
	dup2(socket, WORKER_SOCKET);
	syscall(SYS_close_range, WORKER_SOCKET + 1, ~0U, 0);
	fcntl(WORKER_SOCKET, F_SETFD, FD_CLOEXEC);
	setsid();

	/* One that hangs in a file would not notice that the sign has ended */
	if (is_file)
		prctl(PR_SET_PDEATHSIG, SIGKILL);

	while (recv(WORKER_SOCKET, &request, 1, 0) == 1) {
		struct answer answer = { };

		if (is_file)
			file_read(page, WORKER_SOCKET, &answer);
		else if (page->kind == PAGE_URL)
			url_fetch(page, WORKER_SOCKET, &answer);
		else
			command_run(page, WORKER_SOCKET, &answer);
		send(WORKER_SOCKET, &answer, sizeof(answer), MSG_NOSIGNAL);
	}

	_exit(0);
}

static int start_worker(struct source *source)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
		return -1;

	source->worker = fork();
	if (!source->worker)
		serve(source->page, ends[1]);

	close(ends[1]);
	source->socket = ends[0];

	return source->worker < 0 ? -1 : 0;
}

/* Only for a worker that is idle or has died, so this never waits long */
static void end_worker(struct source *source)
{
	if (source->worker > 0 && !kill(source->worker, SIGKILL))
		waitpid(source->worker, NULL, 0);
	fd_close(&source->socket);
	source->worker = 0;
	source->socket = -1;
	source->pending = false;
}

static void plan_retry(struct source *source, bool failed)
{
	source->retry_gap = failed ? earlier(2 * source->retry_gap ?: FIRST_RETRY_NS,
					     source->page->every) : 0;
}

/* A retry counts from the failure, which may have taken its time */
static int64_t next_request(const struct source *source)
{
	const struct page *page = source->page;
	int64_t gap = page->kind == PAGE_FILE ? FILE_PERIOD_NS : page->every;

	if (source->retry_gap)
		gap = earlier(gap, source->took + source->retry_gap);

	return source->asked + gap;
}

static void ask(struct source *source, int64_t now)
{
	struct answer answer;

	source->asked_before = source->asked;
	source->asked = now;
	source->pending = true;

	if ((source->socket < 0 && start_worker(source)) ||
	    send(source->socket, "", 1, MSG_DONTWAIT | MSG_NOSIGNAL) < 0) {
		answer_fail(&answer, "cannot start a process: %s", strerror(errno));
		report(source, answer.problem);
		end_worker(source);
		source->took = 0;
		plan_retry(source, true);
	}
}

/* A killed worker closes its socket only once it has died, so those that cannot never pile up */
static int64_t await_file(struct source *source, int64_t now)
{
	int64_t late = source->asked + FILE_PERIOD_NS + PATIENCE_NS;

	if (now < late)
		return late;
	report(source, HANGS);

	if (now < source->asked + GIVE_UP_NS)
		return source->asked + GIVE_UP_NS;
	kill(source->worker, SIGKILL);

	return NEVER;
}

int64_t source_step(struct source *source, int64_t now, int64_t needed_at)
{
	const struct page *page = source->page;
	int64_t due = source->asked ? next_request(source) : now;

	if (!page_has_source(page))
		return NEVER;

	if (source->pending)
		return page->kind == PAGE_FILE ? await_file(source, now) : NEVER;

	/* A file is read only while its page shows, and just early enough for that */
	if (page->kind == PAGE_FILE && source->answered) {
		int64_t ahead = needed_at - source->took - FILE_PERIOD_NS / 2;

		due = ahead > due ? ahead : due;
	}
	if (now < due)
		return due;

	ask(source, now);

	return next_request(source);
}

/*
 * When the file was written, by the monotonic clock, if the wall clock was wrong then; or 0.
 *
 * A restored time is older than the power cut, so the clock passes through the times of the old
 * files again. A file on a disk is therefore of this boot only if it has been seen to change.
 */
static int64_t find_written(const struct source *source, const struct answer *answer,
			    const struct moment *now)
{
	int64_t modified = answer->value.modified;
	int64_t written = now->steady - (now->wall - modified);

	if (modified == source->value->modified)
		return source->value->written;

	/* The wall clock was still counting from 1970, and so from the boot */
	if (answer->of_this_boot && modified > 0 && modified < now->steady)
		return modified;
	if (now->wall_is_set || written <= 0 || written > now->steady + FILE_TIME_NS)
		return 0;

	return answer->of_this_boot ||
	       (source->answered && written >= source->asked_before - FILE_TIME_NS) ? written : 0;
}

/* Only what the user has not asked for is told */
static void report_age(struct source *source, const struct moment *now)
{
	enum file_age age = page_file_age(source->page, source->value, now);

	if (age == AGE_UNKNOWN) {
		wall_await(now);
		report(source, "the file may be from before the boot" KEEP_IT);
	} else if (age == AGE_STALE && !source->page->stale) {
		report(source, "the number in the file is over a day old" KEEP_IT);
	}
}

void source_receive(struct source *source, const struct moment *now)
{
	const struct page *page = source->page;
	struct page_value *value = source->value;
	struct answer answer = { };
	bool died = recv(source->socket, &answer, sizeof(answer), MSG_DONTWAIT) != sizeof(answer);

	source->took = now->steady - source->asked;
	if (died && page->kind == PAGE_FILE && source->pending && source->took >= GIVE_UP_NS)
		answer_fail(&answer, HANGS);
	else if (died)
		answer_fail(&answer, "its process was killed");
	if (died || page->kind != PAGE_FILE)
		end_worker(source);

	source->failing = false;
	report(source, *answer.value.text ? page_refusal(page, answer.value.text) : answer.problem);
	plan_retry(source, !*answer.value.text || is_no_value(answer.value.text));

	if (!*answer.value.text) {
		*value->text = '\0';
	} else if (page->kind == PAGE_FILE) {
		answer.value.written = find_written(source, &answer, now);
		answer.value.expires = now->steady + FILE_PERIOD_NS + PATIENCE_NS;
		*value = answer.value;
		report_age(source, now);
	} else {
		/* The next run starts after one period, and may take another */
		*value = answer.value;
		value->next = source->asked + page->every;
		value->expires = value->next + page->every + PATIENCE_NS;
	}
	source->pending = false;
	source->answered = true;
}
