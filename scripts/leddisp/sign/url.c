// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fetches a page's URL once, in its worker, through curl.
 *
 * A URL may hold a secret. Every user can read a command line, so curl gets it on standard input.
 * None of curl's own messages is passed on, since those may quote it.
 */

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "child.h"
#include "source.h"

#define PATIENCE_NS	(30 * NS_PER_S)
#define MAX_REDIRECTS	"5"

/* curl's exit statuses, from its manual */
#define HTTP_ERROR	22

static const struct failure {
	int status;
	const char *text;
} failures[] = {
	{ 1, "the server does not speak HTTP, or redirects to a less safe protocol" },
	{ 3, "the url is not well formed" },
	{ 6, "the server's name cannot be found. Is the network up?" },
	{ 7, "cannot connect to the server" },
	{ 18, "the answer broke off" },
	{ 35, "cannot make a secure connection to the server" },
	{ 47, "the server redirects more than " MAX_REDIRECTS " times" },
	{ 52, "the server did not answer" },
	{ 56, "the answer broke off" },
	{ 60, "the server's certificate is not trusted. Is the time right?" },
	{ 77, "there are no certificates to trust. Install ca-certificates" },
	{ NOT_RUN, "cannot run curl. Is it installed?" },
};

/* Returns a line of curl's configuration, for the caller to free */
static char *url_option(const char *url)
{
	char *line = must_have(malloc(sizeof("url = \"\"\n") + 2 * strlen(url))), *end = line;

	for (end = stpcpy(end, "url = \""); *url; url++) {
		if (*url == '"' || *url == '\\')
			*end++ = '\\';
		*end++ = *url;
	}
	strcpy(end, "\"\n");

	return line;
}

static void explain(int status, struct answer *answer)
{
	answer_fail(answer, "curl failed with status %d; see 'man curl'", status);
	for (size_t i = 0; i < ARRAY_SIZE(failures); i++)
		if (status == failures[i].status)
			answer_fail(answer, "%s", failures[i].text);
}

/* As from a hotel's login page, or from an address that is meant for a browser */
static bool is_markup(const struct child *curl)
{
	static const char * const starts[] = { "<!doctype", "<html", "<?xml" };
	char line[MAX_VALUE + 1];

	first_line(curl->output, curl->len, line);
	for (size_t i = 0; i < ARRAY_SIZE(starts); i++)
		if (!strncasecmp(line, starts[i], strlen(starts[i])))
			return true;

	return false;
}

static void conclude(const struct child *curl, const struct page *page, int socket,
		     struct answer *answer)
{
	int status = WEXITSTATUS(curl->status), code = atoi(curl->complaint);

	if (curl->len > curl->limit)
		answer_fail(answer, "the answer has over %u MiB", MAX_DOCUMENT_MIB);
	else if (curl->outcome != FINISHED)
		answer_fail(answer, "the server took over %s",
			    duration_text(earlier(page->every, PATIENCE_NS)));
	else if (!WIFEXITED(curl->status))
		answer_fail(answer, "curl was killed");
	else if (status && status != HTTP_ERROR)
		explain(status, answer);
	else if (status || code / 100 != 2)
		answer_fail(answer, "the server answered with status %d", code);
	else if (is_markup(curl))
		answer_fail(answer, "the answer is HTML or XML, and neither plain text nor JSON");
	else
		answer_fill(answer, page, socket, curl->output, curl->len);

	if (!*answer->value.text && !*answer->problem)
		answer_fail(answer, "the answer is empty");
}

void url_fetch(const struct page *page, int socket, struct answer *answer)
{
	bool is_secure = !strncasecmp(page->line.value, "https", strlen("https"));
	scoped_char *option = url_option(page->line.value);
	struct child curl = {
		.program = "curl",
		/* "-q" must be first. It keeps a user's own settings for curl out. */
		.words = (const char *[]){
			"curl", "-q", "--silent", "--fail", "--globoff", "--compressed",
			"--proto", is_secure ? "=https" : "=http,https",
			"--location", "--max-redirs", MAX_REDIRECTS,
			"--write-out", "%{stderr}%{http_code}", "--config", "-", NULL
		},
		.input = option, .input_len = strlen(option),
		.limit = MAX_DOCUMENT,
		.deadline = now_ns() + earlier(page->every, PATIENCE_NS),
	};

	if (child_run(&curl, socket))
		answer_fail(answer, "cannot start curl: %s", strerror(errno));
	else
		conclude(&curl, page, socket, answer);
	free(curl.output);
}
