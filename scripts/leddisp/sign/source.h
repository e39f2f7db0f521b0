/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Gets the values of the pages that have a file, a command or a URL.
 *
 * Reading a file can hang, and a command can do anything. So a process of its own, the worker,
 * does that for each such page, and the sign never waits for it. A file's worker stays for the
 * next request. Any other ends with its answer. When the sign ends, they end too, and take their
 * commands with them.
 */
#ifndef SOURCE_H
#define SOURCE_H

#include "page.h"

/* The most that is taken from a URL, or as JSON from any source */
#define MAX_DOCUMENT_MIB	1
#define MAX_DOCUMENT		(MAX_DOCUMENT_MIB * MIB)

#define MAX_PROBLEM	200

/* What a worker sends back */
struct answer {
	struct page_value value;
	char problem[MAX_PROBLEM];	/* Why there is no text, if the user should be told */
	bool of_this_boot;		/* The file is in memory, and was written there */
};

struct source {
	const struct page *page;
	struct page_value *value;
	int socket;			/* To the worker; -1 while there is none */
	pid_t worker;
	bool pending;			/* A request has not been answered yet */
	bool answered;			/* At least one has */
	int64_t asked;			/* When the last request was made */
	int64_t asked_before;		/* And the one before it */
	int64_t took;			/* How long the last answer took */
	int64_t retry_gap;		/* 0 unless the last answer had no value */
	char problem[MAX_PROBLEM];	/* The last one that the user was told of */
	bool failing;			/* That problem still holds */
};

/* source.c. For a page with no source, these do nothing. */
void source_init(struct source *source, const struct page *page, struct page_value *value);

/*
 * Asks the worker for a value if one is due. @needed_at is the earliest time at which
 * the page can show. Returns when to call this again.
 */
int64_t source_step(struct source *source, int64_t now, int64_t needed_at);

/* Call this when @socket is readable */
void source_receive(struct source *source, const struct moment *now);

/* These get the value once, in the worker. They give up when @socket is readable or closed. */
void file_read(const struct page *page, int socket, struct answer *answer);
void command_run(const struct page *page, int socket, struct answer *answer);
void url_fetch(const struct page *page, int socket, struct answer *answer);

/* answer.c: finds the page's value in what its source gave, or notes why there is none */
void answer_fill(struct answer *answer, const struct page *page, int socket, const uint8_t *bytes,
		 size_t len);
[[gnu::format(printf, 2, 3)]] void answer_fail(struct answer *answer, const char *format, ...);

#endif /* SOURCE_H */
