// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The list of a display's pages. Only the running sign knows what its sources have given, so it is
 * asked, and answers with a file. That has these lines for each page:
 *
 *	PUSHED SHOWING NS_LEFT NUMBER_OF_KEYS
 *	name, kind, text, reason, and the reason for a terminal, a line each
 *	KEY=VALUE...
 */

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "deck.h"
#include "moment.h"

#define ANSWER_NS	NS_PER_S
#define MAX_LIST_SIZE	(4 * MIB)
#define MAX_LISTED_KEYS	(MAX_PAGES * MAX_PUSHED_KEYS)

#define NOT_RUNNING	"no program is showing the pages"
#define TIME_UNKNOWN	"the time is not known yet, so it may have expired"

static bool is_private(const char *key)
{
	return is_one_of("command,file,url", key);
}

static void put_line(FILE *out, const char *text)
{
	char line[MAX_MESSAGE + 1];

	snprintf(line, sizeof(line), "%s", text);
	fprintf(out, "%s\n", text_flatten(line));
}

static void put_page(FILE *out, const struct listed_page *page, const char *problem)
{
	size_t count = 0;

	for (size_t i = 0; i < page->key_count; i++)
		count += !is_private(page->keys[i].name);
	fprintf(out, "%d %d %" PRId64 " %zu\n", page->pushed, page->showing, page->left, count);

	put_line(out, page->name);
	put_line(out, page->kind);
	put_line(out, page->text);
	put_line(out, page->reason);
	put_line(out, *page->reason && *problem ? problem : page->reason);
	for (size_t i = 0; i < page->key_count; i++) {
		if (is_private(page->keys[i].name))
			continue;
		fprintf(out, "%s=", page->keys[i].name);
		put_line(out, page->keys[i].value);
	}
}

static void describe_pushed(struct listed_page *page, const struct pushed *pushed,
			    const struct moment *now)
{
	page->name = pushed->name;
	page->pushed = true;
	page->kind = page_kind_name(pushed->refusal ? PAGE_TEXT : pushed->page.kind);
	page->left = pushed_left(pushed, now);
	page->keys = pushed->lines;
	page->key_count = pushed->count;
	if (pushed->refusal || page->left == LEFT_UNKNOWN)
		page->reason = pushed->refusal ?: TIME_UNKNOWN;
}

/* A file is read only around its page's turn, so what it gave then holds, unless it now fails */
static bool last_text(const struct schedule *schedule, size_t index, const char * const *problems,
		      const struct moment *now, struct page_text *text)
{
	const struct page *page = &schedule->pages[index];
	struct page_value value = schedule->values[index];

	if (page->kind == PAGE_FILE && problems && !*problems[index])
		value.expires = NEVER;

	return page_text(page, &value, now, false, 0, text);
}

/* Without @problems no sign is running */
static void put_all(struct bytes *list, const struct deck *deck, const char * const *problems,
		    const struct moment *now)
{
	const struct schedule *schedule = deck->schedule;
	const struct sign *sign = deck->sign;
	FILE *out = must_have(open_memstream((char **)&list->data, &list->len));

	for (size_t i = 0; i < schedule->count; i++) {
		struct page_text text;
		bool says = last_text(schedule, i, problems, now, &text);
		char number[32];
		struct listed_page page = {
			.name = number, .showing = schedule->showing && schedule->current == i,
			.kind = page_kind_name(sign->pages[i].kind), .text = says ? text.text : "",
			.reason = says ? "" : text.reason, .left = NEVER,
		};

		if (i >= sign->page_count) {
			describe_pushed(&page, deck->pushed[i - sign->page_count], now);
			put_page(out, &page, "");
			continue;
		}

		sprintf(number, "#%zu", i + 1);
		page.keys = sign->config.pages[i].lines;
		page.key_count = sign->config.pages[i].count;
		if (!problems && page_has_source(&sign->pages[i]))
			page.reason = NOT_RUNNING;
		put_page(out, &page, problems ? problems[i] : "");
	}
	fclose(out);
}

void listing_answer(const struct deck *deck, const char * const *problems,
		    const struct moment *now)
{
	struct bytes list = { };

	put_all(&list, deck, problems, now);
	spool_write(&deck->spool, false, LIST_FILE, list.data, list.len);
	free(list.data);
}

bool push_is_shown(const char *display)
{
	scoped_fd fd = sysfs_open(DISPLAYS, display, CLAIM_FILE, O_WRONLY);

	return claim_exists(fd, RANK_NONE, now_ns()) || claim_exists(fd, RANK_PAGES, now_ns());
}

/* Closing an inotify descriptor takes longer than the answer does, so that is looked for */
static int ask_sign(struct bytes *list, const struct spool *spool, struct error *error)
{
	int64_t end = now_ns() + ANSWER_NS;
	int errnum;

	spool_remove(spool, false, LIST_FILE);
	errnum = spool_ring(spool, BELL_LIST) ?: -ENOENT;
	while (errnum == -ENOENT && now_ns() < end) {
		usleep(1000);
		errnum = spool_read(spool, false, LIST_FILE, MAX_LIST_SIZE, list);
	}
	spool_remove(spool, false, LIST_FILE);

	if (errnum == -ENOENT)
		return fail(error, "the program that shows the pages of %s does not answer",
			    spool->display);

	return errnum ? fail(error, "cannot ask for the pages: %s", strerror(-errnum)) : 0;
}

/* An error in the display's file may quote a command, so only a terminal is told */
static int read_alone(struct bytes *list, const char *display, bool for_terminal,
		      struct error *error)
{
	static struct page_value no_values[MAX_PAGES];
	struct moment now = moment_now();
	struct schedule schedule;
	char path[PATH_MAX];
	struct sign sign;
	struct deck deck;

	if (sign_read(&sign, display, path, sign_find_file(display, path), error)) {
		if (for_terminal)
			error_print(error);
		if (sign_read(&sign, display, path, false, error))
			return -1;
	}

	schedule = (struct schedule){
		.pages = sign.pages, .values = no_values, .count = sign.page_count,
	};
	deck_open(&deck, &sign, &schedule, false, &now);
	put_all(list, &deck, NULL, &now);
	deck_close(&deck);
	config_free(&sign.config);

	return 0;
}

/* Any member of the group may have written the answer */
static char *take_line(char **rest)
{
	char *line = strsep(rest, "\n");

	return *rest ? text_flatten(line) : NULL;
}

static bool take_page(struct listed_page *page, struct config_line *keys, char **rest,
		      bool for_terminal)
{
	const char *head = take_line(rest), *other;
	const char **lines[] = {
		&page->name, &page->kind, &page->text,
		for_terminal ? &other : &page->reason, for_terminal ? &page->reason : &other,
	};
	int pushed, showing;

	if (!head || sscanf(head, "%1d %1d %20" SCNd64 " %2zu", &pushed, &showing, &page->left,
			    &page->key_count) != 4 || page->key_count > MAX_PUSHED_KEYS)
		return false;
	page->pushed = pushed;
	page->showing = showing;
	page->keys = keys;

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		*lines[i] = take_line(rest);
		if (!*lines[i])
			return false;
	}

	for (size_t i = 0; i < page->key_count; i++) {
		char *value = take_line(rest);

		keys[i].name = strsep(&value, "=");
		keys[i].value = value;
		if (!value || is_private(keys[i].name))
			return false;
	}

	return true;
}

static int parse(struct listing *listing, bool for_terminal, struct error *error)
{
	char *rest = listing->bytes;
	size_t keys = 0;

	listing->pages = must_have(calloc(MAX_PAGES, sizeof(*listing->pages)));
	listing->lines = must_have(calloc(MAX_LISTED_KEYS, sizeof(*listing->lines)));
	while (*rest) {
		struct listed_page *page = &listing->pages[listing->count];

		if (listing->count++ == MAX_PAGES ||
		    !take_page(page, listing->lines + keys, &rest, for_terminal))
			return fail(error, "the list of pages is damaged");
		keys += page->key_count;
	}

	return 0;
}

int listing_read(struct listing *listing, const char *display, bool for_terminal,
		 struct error *error)
{
	struct bytes list = { };
	struct spool spool;
	bool failed = push_open(&spool, display, error);

	*listing = (struct listing){ .running = !failed && push_is_shown(display) };
	if (listing->running)
		failed = spool_lock(&spool, error) || ask_sign(&list, &spool, error);
	else if (!failed)
		failed = read_alone(&list, display, for_terminal, error);
	spool_close(&spool);

	listing->bytes = (char *)list.data;
	if (!failed && !parse(listing, for_terminal, error))
		return 0;
	listing_free(listing);

	return -1;
}

void listing_free(struct listing *listing)
{
	free(listing->pages);
	free(listing->lines);
	free(listing->bytes);
	*listing = (struct listing){ };
}
