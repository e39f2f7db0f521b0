// SPDX-License-Identifier: GPL-2.0-or-later
/* The loop of "run" and "clock": joins the schedule, the sources, the night and the display */

#include <signal.h>
#include <string.h>

#include "deck.h"
#include "events.h"
#include "source.h"

/* The first page may be a file or a command, so their first answers get this long */
#define START_NS	(300 * NS_PER_MS)

/* udev needs a moment to open the files of a new display to the group */
#define APPLY_TRIES	10
#define RETRY_NS	(500 * NS_PER_MS)

#define NARROW_CURE	"or font=default,narrow in the display's file or with 'leddisp set'"

enum { FD_SHARE = EVENTS_FDS, FD_DECK, FD_SOURCES };

struct player {
	struct sign *sign;
	struct events events;
	struct share share;
	struct schedule schedule;
	struct deck deck;
	int64_t expiry;			/* When the next pushed page expires */
	struct source sources[MAX_CONFIG_PAGES];
	struct pollfd fds[FD_SOURCES + MAX_CONFIG_PAGES];
	int64_t started;

	unsigned int tries_left;	/* To apply the file to a display that has come back */
	int64_t try_at;

	struct look look;		/* Of the page that shows */
	char font[SYSFS_LINE], align[SYSFS_LINE];
	int told_errno;			/* The error of a write that the log has last had */
	bool told_too_long[MAX_PAGES];
	const char *told_doubt[MAX_PAGES];
	struct page_value values[MAX_PAGES];
};

/* Each function that ends in _step does what is due, and returns when it is next due */
static int64_t settings_step(struct player *player, const struct moment *now)
{
	struct error error;

	if (player->share.remade) {
		player->share.remade = false;
		player->tries_left = APPLY_TRIES;
		player->try_at = now->steady;
	}

	if (player->tries_left && now->steady >= player->try_at) {
		player->try_at = now->steady + RETRY_NS;
		if (!sign_apply(player->sign, &error))
			player->tries_left = 0;
		else if (!--player->tries_left)
			error_print(&error);
	}

	return player->tries_left ? player->try_at : NEVER;
}

/* Between two edges the brightness is the user's */
static int64_t night_step(struct player *player, const struct moment *now)
{
	struct sign *sign = player->sign;
	struct error error;
	bool night;

	if (!sign->plan.night)
		return NEVER;

	night = is_night(&sign->night, now);
	if ((night ? !night_is_applied(sign) : sign->dimmed) && night_apply(sign, night, &error))
		error_print(&error);

	return next_minute(now);
}

/* Only a sign that waits for the time keeps looking for it */
static int64_t time_step(const struct player *player, const struct moment *now)
{
	const struct sign *sign = player->sign;
	bool needed = sign->plan.night || (player->deck.awaits_time && !now->wall_is_set);

	if (local_time_is_known(now, NULL))
		return NEVER;

	for (size_t i = 0; i < player->schedule.count; i++)
		needed |= page_needs_time(&sign->pages[i]) &&
			  !local_time_is_known(now, sign->pages[i].timezone);

	return needed ? wall_await(now) : NEVER;
}

static bool lets_all_pass(const struct share *share)
{
	return sysfs_is(DISPLAYS, share->name, "scroll_mode", "pass");
}

static void advise(struct player *player)
{
	const struct schedule *schedule = &player->schedule;
	const struct share *share = &player->share;
	size_t index = schedule->current;
	const struct page *page = &schedule->pages[index];
	struct error advice;

	if (schedule->doubt && schedule->doubt != player->told_doubt[index]) {
		player->told_doubt[index] = schedule->doubt;
		config_fail(&advice, &page->line, "%s page shows dashes: %s",
			    page->line.path ? "this" : "a pushed", schedule->doubt);
		error_print(&advice);
	}

	/* A time within a longer text is meant to scroll */
	if (page->kind != PAGE_TIME || player->told_too_long[index] ||
	    !(schedule->cut || (share->motion.too_long && !page->text)))
		return;

	player->told_too_long[index] = true;
	config_fail(&advice, &page->line,
		    "the time does not fit %s, so it %s. Use a shorter format, %s",
		    share->name, schedule->cut ? "has no seconds" : "scrolls",
		    share_may_narrow(share) ? NARROW_CURE : "such as %H:%M");
	if (!lets_all_pass(share))
		error_print(&advice);
}

static bool awaits_first_answers(const struct player *player, int64_t now)
{
	for (size_t i = 0; i < player->sign->page_count; i++)
		if (player->sources[i].pending && !player->sources[i].answered)
			return now < player->started + START_NS;

	return false;
}

/* The look keeps no pointer into the page, which a push may replace */
static void choose_look(struct player *player, const struct page *page)
{
	char list[SYSFS_LINE];

	snprintf(player->font, sizeof(player->font), "%s",
		 page->font ? font_for_driver(page->font->value, list) : "");
	snprintf(player->align, sizeof(player->align), "%s", page->align ? page->align->value : "");
	player->look = (struct look){
		.font = page->font ? player->font : NULL,
		.align = page->align ? player->align : NULL,
	};
}

/* A number or a time is shortened until it fits, unless every text passes anyway */
static bool write_page(struct player *player, const struct moment *now)
{
	struct schedule *schedule = &player->schedule;
	struct share *share = &player->share;
	struct look *look = &player->look;

	look->has_bar = schedule->bar != NO_BAR;
	look->bar = schedule->bar;
	look->passes = schedule->fit != FIT_ANY;
	look->must_fit = schedule->fit == FIT_WHOLE;

	while (!share_show(share, schedule->shown, look, earlier(schedule->wake, player->expiry))) {
		if (!share->ours)
			return false;
		look->must_fit = !lets_all_pass(share);
		if (look->must_fit)
			schedule_shorten(schedule, now);
		look->must_fit &= schedule->fit == FIT_WHOLE;
	}

	return true;
}

/* Returns false if the display turns out not to be ours */
static bool show(struct player *player, enum action action, const struct moment *now)
{
	const struct schedule *schedule = &player->schedule;
	const struct page *page = &schedule->pages[schedule->current];
	struct share *share = &player->share;
	struct error error;

	if (action == ACTION_ENTER)
		choose_look(player, page);
	player->look.change = action == ACTION_ENTER ? CHANGE_ENTER : CHANGE_WITHIN;
	if (!write_page(player, now))
		return false;

	if (share->write_errno && share->write_errno != player->told_errno) {
		player->told_errno = share->write_errno;
		config_fail(&error, &page->line, "%s does not take this page%s: %s", share->name,
			    share->font_refused ? "'s font" : "", strerror(share->write_errno));
		error_print(&error);
	}
	advise(player);

	return true;
}

/* Pushed pages only borrow the display from the message of a file that has no pages */
static void clear(struct player *player)
{
	const struct sign *sign = player->sign;
	bool was_lit = *player->share.text;
	struct error error;

	share_clear(&player->share);
	if (was_lit && sign->message && !sign->page_count &&
	    setting_apply(player->share.name, setting_find("message"), sign->message, &error))
		error_print(&error);
}

/* A sign claims the display only while it has pages */
static void follow_pushes(struct player *player, const struct moment *now)
{
	struct share *share = &player->share;
	enum rank rank;

	if (player->fds[FD_DECK].revents)
		deck_receive(&player->deck, now);
	player->expiry = earlier(deck_step(&player->deck, now), now->steady + NS_PER_DAY);

	rank = player->schedule.count ? RANK_PAGES : RANK_NONE;
	if (share->claim.rank > RANK_PAGES || share->claim.rank == rank)
		return;

	clear(player);
	share->claim.rank = rank;
	share_requeue(share);
}

/* Of several signs, the foremost answers */
static void answer_list(struct player *player, const struct moment *now)
{
	const char *problems[MAX_CONFIG_PAGES];

	if (!player->deck.asked)
		return;
	player->deck.asked = false;

	for (size_t i = 0; i < player->sign->page_count; i++)
		problems[i] = player->sources[i].failing ? player->sources[i].problem : "";
	if (!claim_is_outranked(&player->share.claim, RANK_PAGES, now->steady))
		listing_answer(&player->deck, problems, now);
}

static int64_t pages_step(struct player *player, const struct moment *now)
{
	struct schedule *schedule = &player->schedule;
	enum action action;

	if (awaits_first_answers(player, now->steady))
		return player->started + START_NS;

	/* A new page's time counts from when it rests, which it may do at once */
	do {
		action = schedule_step(schedule, now, &player->share.motion);
		if (action == ACTION_CLEAR)
			clear(player);
		else if (action != ACTION_NONE && !show(player, action, now))
			schedule_interrupt(schedule);
	} while (schedule->showing && action == ACTION_ENTER);

	return player->share.motion.busy ? NEVER : earlier(schedule->wake, player->expiry);
}

/* While another program has the display, no file is needed */
static int64_t sources_step(struct player *player, int64_t now, bool ours)
{
	int64_t wake = NEVER;

	for (size_t i = 0; i < player->sign->page_count; i++) {
		struct source *source = &player->sources[i];
		int64_t needed = ours ? schedule_needs(&player->schedule, i, now) : NEVER;

		wake = earlier(wake, source_step(source, now, needed));
		player->fds[FD_SOURCES + i] = (struct pollfd){ source->socket, POLLIN, 0 };
	}

	return wake;
}

/* Does all that is due, and sleeps. Returns the number of a signal that has come, or 0. */
static int step(struct player *player)
{
	size_t pages = player->sign->page_count;
	struct share *share = &player->share;
	struct moment now = moment_now();
	int64_t wake, due;

	share_update(share, now.steady, player->fds[FD_SHARE].revents);
	follow_pushes(player, &now);
	wake = earlier(time_step(player, &now), player->expiry);
	due = player->expiry;

	for (size_t i = 0; i < pages; i++)
		if (player->fds[FD_SOURCES + i].revents)
			source_receive(&player->sources[i], &now);

	if (!share_is_away(share)) {
		wake = earlier(wake, settings_step(player, &now));
		wake = earlier(wake, night_step(player, &now));
	}

	if (!*share->text)
		schedule_interrupt(&player->schedule);
	if (share->ours && player->schedule.count)
		due = pages_step(player, &now);
	answer_list(player, &now);
	wake = earlier(earlier(wake, due), sources_step(player, now.steady, share->ours));
	wake = earlier(wake, share_promise(share, now.steady, due, &player->fds[FD_SHARE]));

	return events_wait(&player->events, &now, wake, player->fds, FD_SOURCES + pages);
}

static bool is_needed(const struct player *player)
{
	return !share_is_away(&player->share) || !player->sign->is_service ||
	       sign_runs(player->sign);
}

static int play(struct player *player, enum rank rank, struct error *error)
{
	struct sign *sign = player->sign;
	struct moment now = moment_now();
	int number;

	player->started = now.steady;
	player->schedule = (struct schedule){
		.pages = sign->pages, .values = player->values, .count = sign->page_count,
	};
	player->deck.watch = -1;
	if (rank == RANK_PAGES)
		deck_open(&player->deck, sign, &player->schedule, true, &now);
	player->fds[FD_DECK] = (struct pollfd){ player->deck.watch, POLLIN, 0 };
	if (share_open(&player->share, sign->plan.display.name, LAYER_TEXT,
		       player->schedule.count ? rank : RANK_NONE, error))
		return -1;

	for (size_t i = 0; i < sign->page_count; i++)
		source_init(&player->sources[i], &sign->pages[i], &player->values[i]);
	sources_step(player, now.steady, true);

	do {
		number = step(player);
		/* Another "run" dims again only if it goes on after the day's brightness is back */
		if (number && number != SIGCONT)
			(sign->dimmed ? share_clear : share_leave)(&player->share);
		if (number == SIGTSTP)
			signal_deliver(number);
	} while (number ? number == SIGCONT || number == SIGTSTP : is_needed(player));

	return number;
}

int sign_play(struct sign *sign, enum rank rank, struct error *error)
{
	static struct player player;
	struct error later;
	int result;

	player.sign = sign;
	player.events = events_open(0);
	result = play(&player, rank, error);
	if (sign->dimmed && !share_is_away(&player.share) && night_apply(sign, false, &later))
		error_print(&later);

	return result;
}
