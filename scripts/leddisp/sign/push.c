// SPDX-License-Identifier: GPL-2.0-or-later
/* Adds, replaces and deletes a pushed page */

#include <errno.h>
#include <string.h>

#include "moment.h"
#include "pushed.h"

int push_open(struct spool *spool, const char *display, struct error *error)
{
	struct display found;

	*spool = (struct spool){ .memory = -1, .disk = -1 };

	/* As a rule all is there, and looking for it would cost more than the push */
	if (display_name_exists(display) && !spool_open(spool, display, error) && spool->disk >= 0)
		return 0;
	spool_close(spool);

	if (display_find(&found, display, error)) {
		error->status = PUSH_MISSING;
		return -1;
	}
	spool_prepare(display, true);

	return spool_open(spool, display, error);
}

static int check_name(const char *name, struct error *error)
{
	if (is_plain_name(name, MAX_PAGE_NAME))
		return 0;

	return fail_usage(error, "a page's name has 1 to %u of a to z, A to Z, digits, - and _",
			  MAX_PAGE_NAME);
}

static int fail_write(struct error *error, const struct spool *spool, bool on_disk, int errnum)
{
	return fail_with(error, errnum == -ENOSPC || errnum == -EDQUOT ? PUSH_FULL : 1,
			 "cannot write to %s: %s", on_disk ? PAGES_ON_DISK : spool->folder,
			 strerror(-errnum));
}

static int find_place(const struct spool *spool, struct pushed *new, struct error *error)
{
	struct moment now = moment_steady();
	size_t count = 0;

	/* The time tells a page from one of its name that has just been deleted */
	new->place = new->wall / 1000;
	for_each_name(name, spool_list(spool)) {
		struct pushed *pushed = pushed_load(spool, name);

		/* The sign removes those on the disk, which a short page must not touch */
		if (pushed && pushed_left(pushed, &now)) {
			count++;
			if (new->place <= pushed->place)
				new->place = pushed->place + 1;
		} else if (pushed && !pushed->on_disk) {
			spool_remove(spool, false, name);
		}
		pushed_free(pushed);
	}
	if (count < MAX_PUSHED_PAGES)
		return 0;

	return fail_with(error, PUSH_FULL,
			 "%s has %u pushed pages, which is the most. Delete one first",
			 spool->display, MAX_PUSHED_PAGES);
}

/* A program that repeats itself need not wear the disk out */
static bool is_stored_already(const struct pushed *old, const struct pushed *new)
{
	if (!old || !old->on_disk || new->life != NEVER || old->count != new->count)
		return false;

	for (size_t i = 0; i < new->count; i++)
		if (strcmp(old->lines[i].name, new->lines[i].name) ||
		    strcmp(old->lines[i].value, new->lines[i].value))
			return false;

	return true;
}

static int replace(const struct spool *spool, const struct pushed *old, struct pushed *new,
		   struct error *error)
{
	struct moment now = moment_steady();
	int errnum;

	if (is_stored_already(old, new))
		return 0;
	if (old && pushed_left(old, &now))
		new->place = old->place;
	else if (find_place(spool, new, error))
		return -1;

	errnum = pushed_save(spool, new);
	if (errnum) {
		fail_write(error, spool, new->on_disk, errnum);
		if (new->on_disk)
			append(error->text, sizeof(error->text),
			       ". A page with expires=1h or less needs no disk");
		return -1;
	}

	/* Not at each of a script's updates */
	if (new->on_disk && !old)
		warn_if_lost_at_boot(PAGES_ON_DISK);

	/* If the old page cannot leave the disk, it would be back after a reboot */
	errnum = spool_remove(spool, !new->on_disk, new->name);
	if (!errnum || errnum == -ENOENT)
		return 0;
	spool_remove(spool, new->on_disk, new->name);

	return fail_write(error, spool, !new->on_disk, errnum);
}

int push_page(const char *display, const char *name, const struct config_line *keys, size_t count,
	      struct error *error)
{
	struct pushed *old = NULL, *new = NULL;
	struct spool spool;
	int ret = -1;

	if (!push_open(&spool, display, error) && !check_name(name, error))
		new = pushed_make(display, name, keys, count, error);
	if (new && !spool_lock(&spool, error)) {
		old = pushed_load(&spool, name);
		ret = replace(&spool, old, new, error);
	}
	if (!ret)
		spool_ring(&spool, BELL_PUSHED);

	spool_close(&spool);
	pushed_free(old);
	pushed_free(new);

	return ret;
}

static int delete(const struct spool *spool, const char *name, struct error *error)
{
	struct pushed *old = pushed_load(spool, name);
	struct moment now = moment_steady();
	bool existed = old ? pushed_left(old, &now) : errno != ENOENT;

	pushed_free(old);
	for (int on_disk = 1; on_disk >= 0; on_disk--) {
		int errnum = spool_remove(spool, on_disk, name);

		if (errnum && errnum != -ENOENT)
			return fail_write(error, spool, on_disk, errnum);
	}

	return existed ? 0 : fail_with(error, PUSH_MISSING, "%s has no pushed page '%s'",
				       spool->display, name);
}

int push_delete(const char *display, const char *name, struct error *error)
{
	struct spool spool __cleanup(spool_close);

	return push_open(&spool, display, error) ?: check_name(name, error) ?:
	       spool_lock(&spool, error) ?: delete(&spool, name, error);
}

int push_next(const char *display, struct error *error)
{
	struct spool spool __cleanup(spool_close);
	int errnum;

	if (push_open(&spool, display, error))
		return -1;
	errnum = spool_ring(&spool, BELL_NEXT);

	return errnum ? fail_write(error, &spool, false, errnum) : 0;
}
