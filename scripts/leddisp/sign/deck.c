// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows the folders of pushed pages, and changes the schedule as pages come, change and go */

#include <errno.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "deck.h"
#include "moment.h"

#define CHANGES		(IN_CLOSE_WRITE | IN_MOVE | IN_DELETE | IN_ONLYDIR)

/* A page that was pushed so shortly before the sign started is still new */
#define NEW_NS		(10 * NS_PER_S)

/* Keeps the place of a page that must not show. That word is no value. */
static const struct page silent = {
	.kind = PAGE_VALUE, .line.value = "unknown", .stand = DEFAULT_PAGE_NS,
};

static size_t find(const struct deck *deck, const char *name)
{
	size_t i = 0;

	while (i < deck->count && strcmp(deck->pushed[i]->name, name))
		i++;

	return i;
}

static void set_page(struct deck *deck, size_t i, const struct moment *now)
{
	const struct pushed *pushed = deck->pushed[i];
	bool waits = pushed_left(pushed, now) == LEFT_UNKNOWN;

	deck->sign->pages[deck->sign->page_count + i] = waits || pushed->refusal ? silent :
										   pushed->page;
	deck->awaits_time |= waits;
}

static void drop(struct deck *deck, size_t i)
{
	size_t index = deck->sign->page_count + i, after = --deck->count - i;
	struct page *pages = deck->sign->pages;

	pushed_free(deck->pushed[i]);
	memmove(&deck->pushed[i], &deck->pushed[i + 1], after * sizeof(*deck->pushed));
	memmove(&pages[index], &pages[index + 1], after * sizeof(*pages));
	schedule_remove(deck->schedule, index);
}

static bool is_same(const struct config_line *a, const struct config_line *b)
{
	return a && b ? !strcmp(a->value, b->value) : a == b;
}

static void change(struct deck *deck, size_t i, struct pushed *new, const struct moment *now)
{
	struct pushed *old = deck->pushed[i];

	/* The same text in another style must be written again */
	if (deck->schedule->current == deck->sign->page_count + i &&
	    (!is_same(old->page.font, new->page.font) ||
	     !is_same(old->page.align, new->page.align)))
		schedule_interrupt(deck->schedule);

	deck->pushed[i] = new;
	set_page(deck, i, now);
	pushed_free(old);
}

static void turn_to(struct deck *deck, size_t i, const struct moment *now)
{
	size_t index = deck->sign->page_count + i;
	struct page_text text;

	/* A page that waits for its hours must not cut another one short */
	if (page_text(&deck->sign->pages[index], &deck->schedule->values[index], now, false, 0,
		      &text))
		schedule_go(deck->schedule, index);
}

static void tell(const struct deck *deck, const char *name, const char *why)
{
	warnx("the pushed page '%s' of %s is skipped: %s", name, deck->spool.display, why);
}

/* Brings one page up to date with its file. Returns whether it is a new one, and so the last. */
static bool refresh(struct deck *deck, const char *name, const struct moment *now)
{
	struct pushed *new = pushed_load(&deck->spool, name);
	size_t i = find(deck, name);

	if (!new && errno != ENOENT)
		tell(deck, name, errno == EINVAL ? "its file is damaged" : strerror(errno));
	else if (new && new->refusal)
		tell(deck, name, new->refusal);

	if (new && !pushed_left(new, now)) {
		deck->untidy |= new->on_disk;
		pushed_free(new);
		new = NULL;
	}

	if (i < deck->count && new && new->place == deck->pushed[i]->place) {
		change(deck, i, new, now);
		return false;
	}
	if (i < deck->count)
		drop(deck, i);
	if (new && deck->count == MAX_PUSHED_PAGES) {
		tell(deck, name, "there are too many");
		pushed_free(new);
		return false;
	}
	if (!new)
		return false;

	deck->pushed[deck->count] = new;
	set_page(deck, deck->count++, now);
	deck->schedule->count++;

	return true;
}

/* The pages from @first on are new. They have come in any order, and none of them shows yet. */
static void sort_last(struct deck *deck, size_t first, const struct moment *now)
{
	for (size_t i = deck->count - 1;
	     i > first && deck->pushed[i - 1]->place > deck->pushed[i]->place; i--) {
		struct pushed *later = deck->pushed[i - 1];

		deck->pushed[i - 1] = deck->pushed[i];
		deck->pushed[i] = later;
		set_page(deck, i - 1, now);
		set_page(deck, i, now);
	}
}

/* systemd would start the service again as soon as it is stopped */
static void silence_bell(const struct deck *deck)
{
	if (deck->sign->is_service)
		spool_remove(&deck->spool, false, BELL_PUSHED);
}

static void scan_all(struct deck *deck, const struct moment *now)
{
	const struct pushed *last;
	size_t known;

	silence_bell(deck);
	for (size_t i = deck->count; i--;)
		refresh(deck, formatted("%s", deck->pushed[i]->name), now);

	known = deck->count;
	for_each_name(name, spool_list(&deck->spool))
		if (find(deck, name) == deck->count && refresh(deck, name, now))
			sort_last(deck, known, now);

	last = deck->count > known ? deck->pushed[deck->count - 1] : NULL;
	if (last && last->of_this_boot && clock_read(CLOCK_BOOTTIME) - last->uptime < NEW_NS)
		turn_to(deck, deck->count - 1, now);
}

static void start_watching(struct deck *deck)
{
	deck->watch = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	if (deck->watch < 0 ||
	    inotify_add_watch(deck->watch, deck->spool.folder, CHANGES | IN_CREATE) < 0)
		warn("cannot watch %s for pushed pages", deck->spool.folder);
	else
		deck->disk_watch = inotify_add_watch(deck->watch, PAGES_ON_DISK, CHANGES);
}

void deck_open(struct deck *deck, struct sign *sign, struct schedule *schedule, bool watch,
	       const struct moment *now)
{
	struct error unused;

	*deck = (struct deck){ .sign = sign, .schedule = schedule, .watch = -1 };
	if (spool_open(&deck->spool, sign->plan.display.name, &unused))
		return;

	if (watch)
		start_watching(deck);
	scan_all(deck, now);
}

void deck_close(struct deck *deck)
{
	while (deck->count)
		pushed_free(deck->pushed[--deck->count]);
	fd_close(&deck->watch);
	spool_close(&deck->spool);
}

static void take_event(struct deck *deck, const struct inotify_event *event,
		       const struct moment *now)
{
	const char *name = event->len ? event->name : "";

	if (event->wd == deck->disk_watch)
		name = spool_page_of(&deck->spool, name) ?: "";

	if (event->mask & IN_Q_OVERFLOW) {
		scan_all(deck, now);
	} else if (!(event->mask & IN_CREATE)) {
		if (is_plain_name(name, MAX_PAGE_NAME) && refresh(deck, name, now))
			turn_to(deck, deck->count - 1, now);
	} else if (!strcmp(name, BELL_PUSHED)) {
		silence_bell(deck);
	} else if (!strcmp(name, BELL_LIST)) {
		deck->asked = true;
	} else if (!strcmp(name, BELL_NEXT) && deck->schedule->count) {
		schedule_go(deck->schedule, deck->schedule->current + 1);
	}
}

/* A few events at a time, so that a flood of them cannot make a clock late */
void deck_receive(struct deck *deck, const struct moment *now)
{
	union {
		struct inotify_event aligned;
		char bytes[sizeof(struct inotify_event) + NAME_MAX + 1];
	} buffer;
	ssize_t len = read(deck->watch, &buffer, sizeof(buffer));

	for (ssize_t at = 0; at < len;) {
		const struct inotify_event *event = (void *)(buffer.bytes + at);

		take_event(deck, event, now);
		at += sizeof(*event) + event->len;
	}
}

/* That may wait for the disk and the lock, so a grandchild does it, for which nobody waits */
static void tidy_aside(const char *display, const struct moment *now)
{
	pid_t child = fork();

	if (!child) {
		syscall(SYS_close_range, STDERR_FILENO + 1, ~0U, 0);
		if (!fork())
			pushed_tidy(display, now);
		_exit(0);
	}
	if (child > 0)
		waitpid(child, NULL, 0);
}

int64_t deck_step(struct deck *deck, const struct moment *now)
{
	bool awaited_time = deck->awaits_time;
	int64_t wake = NEVER;

	deck->awaits_time = false;
	for (size_t i = deck->count; i--;) {
		struct pushed *pushed = deck->pushed[i];
		int64_t left = pushed_left(pushed, now);

		if (!pushed->tidied && pushed->on_disk &&
		    (!left || pushed_is_misdated(pushed, now))) {
			pushed->tidied = true;
			deck->untidy = true;
		}

		if (!left)
			drop(deck, i);
		else if (awaited_time)
			set_page(deck, i, now);
		if (left > 0 && left != NEVER)
			wake = earlier(wake, now->steady + earlier(left, NS_PER_DAY));
	}

	if (deck->untidy)
		tidy_aside(deck->spool.display, now);
	deck->untidy = false;

	return wake;
}

bool deck_has_pages(const char *display)
{
	struct spool spool __cleanup(spool_close);
	struct error unused;

	if (!spool_open(&spool, display, &unused))
		for_each_name(name, spool_list(&spool))
			return true;

	return false;
}
