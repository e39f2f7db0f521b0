// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs a program once, in a page's worker, and leaves nothing of it behind */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/signals.h"
#include "child.h"

#define NICENESS	10

/* How often, and how far apart, a program's last processes are looked for */
#define SWEEPS		200
#define SWEEP_US	5000

/* The program's standard output, or its standard error */
struct stream {
	int pipe[2];
	uint8_t *bytes;			/* There is room for one more than @limit */
	size_t len, limit;
};

/* The input is a file in memory, which no other user can read, and which never blocks */
static _Noreturn void execute(const struct child *child, int output, int errors)
{
	int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
	int input = child->input ? memfd_create("input", MFD_CLOEXEC) :
				   open("/dev/null", O_RDONLY | O_CLOEXEC);

	/* When CPU time or memory is short, the program is the first to do without */
	dprintf(score, "1000");
	setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
	setpgid(0, 0);

	signals_release(SIGNALS_ALL);
	signal(SIGPIPE, SIG_DFL);
	dup2(input, STDIN_FILENO);
	dup2(output, STDOUT_FILENO);
	dup2(errors, STDERR_FILENO);

	if (!child->input ||
	    pwrite(input, child->input, child->input_len, 0) == (ssize_t)child->input_len)
		execvp(child->program, (char * const *)child->words);
	dprintf(STDERR_FILENO, "cannot run %s: %s\n", child->program, strerror(errno));
	_exit(NOT_RUN);
}

/* Reads what has arrived. Returns false at the stream's end. */
static bool drain(struct stream *stream)
{
	while (stream->len <= stream->limit) {
		ssize_t len = read(stream->pipe[0], stream->bytes + stream->len,
				   stream->limit + 1 - stream->len);

		if (len <= 0)
			return len < 0;
		stream->len += len;
	}

	return true;
}

/* The program is not reaped here, so that its number still names its process group afterwards */
static enum outcome follow(pid_t program, struct stream streams[2], int children, int socket,
			   int64_t deadline)
{
	struct pollfd fds[] = {
		{ streams[0].pipe[0], POLLIN, 0 }, { streams[1].pipe[0], POLLIN, 0 },
		{ children, POLLIN, 0 }, { socket, POLLIN, 0 },
	};

	for (;;) {
		int64_t left = deadline - now_ns();
		siginfo_t ended = { };

		while (signals_read(children))
			;
		waitid(P_PID, program, &ended, WEXITED | WNOHANG | WNOWAIT);
		for (int i = 0; i < 2; i++)
			if (!drain(&streams[i]))
				fds[i].fd = -1;

		if (ended.si_pid)
			return FINISHED;
		if (streams[0].len > streams[0].limit || streams[1].len > streams[1].limit)
			return FLOODED;
		if (left <= 0 || fds[3].revents)
			return TOO_SLOW;

		poll(fds, ARRAY_SIZE(fds), earlier(left, NS_PER_HOUR) / NS_PER_MS + 1);
	}
}

/* The worker inherits each orphan of the program, also one that has left its process group */
static void kill_orphans(void)
{
	for (int sweep = 0; sweep < SWEEPS; sweep++) {
		pid_t pid;

		while ((pid = waitpid(-1, NULL, WNOHANG)) > 0)
			;
		if (pid < 0)
			return;

		/* waitid() succeeds only for a child, which keeps its number until reaped */
		for_each_name(process, folder_list("/proc")) {
			siginfo_t unused;

			pid = atoi(process);
			if (pid > 1 && !waitid(P_PID, pid, &unused, WEXITED | WNOHANG | WNOWAIT)) {
				kill(-pid, SIGKILL);
				kill(pid, SIGKILL);
			}
		}
		usleep(SWEEP_US);
	}
}

static void stream_open(struct stream *stream, size_t limit)
{
	*stream = (struct stream){ .bytes = must_have(malloc(limit + 1)), .limit = limit };
	must_open(pipe2(stream->pipe, O_CLOEXEC));
	fcntl(stream->pipe[0], F_SETFL, O_NONBLOCK);
}

static void close_ends(struct stream streams[2], int end)
{
	fd_close(&streams[0].pipe[end]);
	fd_close(&streams[1].pipe[end]);
}

int child_run(struct child *child, int socket)
{
	scoped_fd children = signals_open(SIGNAL(SIGCHLD));
	struct stream streams[2];
	pid_t program;

	signal(SIGCHLD, SIG_DFL);
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	stream_open(&streams[0], child->limit);
	stream_open(&streams[1], MAX_OUTPUT_KIB * 1024);

	program = fork();
	if (!program)
		execute(child, streams[0].pipe[1], streams[1].pipe[1]);
	close_ends(streams, 1);

	if (program > 0) {
		child->outcome = follow(program, streams, children, socket, child->deadline);
		child->status = -1;
		kill(-program, SIGKILL);
		waitpid(program, &child->status, WNOHANG);
		kill_orphans();
		first_line(streams[1].bytes, streams[1].len, child->complaint);
	}

	child->output = streams[0].bytes;
	child->len = streams[0].len;
	free(streams[1].bytes);
	close_ends(streams, 0);

	return program < 0 ? -1 : 0;
}
