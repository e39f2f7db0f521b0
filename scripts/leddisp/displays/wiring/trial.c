// SPDX-License-Identifier: GPL-2.0
/* Shows patterns on the display under test, changes its parameters, and keeps or reverts that */

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/signals.h"
#include "wiring.h"

bool trial_is_in_own_tree(const struct trial *trial)
{
	return !sysfs_is(DISPLAYS, trial->display.name, "group", "") &&
	       !(trial->now.overlay && trial->now.overlay->group);
}

int trial_begin(struct trial *trial, const char *name, struct error *error)
{
	char parent[SYSFS_LINE], group[SYSFS_LINE];

	*trial = (struct trial){ .signals = signals_open(SIGNALS_END | SIGNAL(SIGPIPE)) };
	if (display_find(&trial->display, name, error))
		return -1;

	name = trial->display.name;
	if (*sysfs_line(DISPLAYS, name, "parent", parent))
		return fail(error,
			    "%s is a zone, and has no wiring of its own. Run 'leddisp test %s'",
			    name, parent);

	device_of_display(&trial->first, name);

	/* A board's parameters are for all its members, and only its group knows how they hang */
	if (trial->first.overlay && trial->first.overlay->group &&
	    display_name_exists(sysfs_line(DISPLAYS, name, "group", group))) {
		warnx("%s is a member of %s, which is tested as a whole", name, group);
		if (display_load(&trial->display, group, error))
			return -1;
		device_of_display(&trial->first, group);
	}
	trial->now = trial->first;
	trial->snapshot = snapshot_take(trial->display.name);

	return 0;
}

/* Returns whether another program is ahead, at the display or at a zone */
static bool renew_claims(struct trial *trial)
{
	int64_t now = now_ns();
	bool behind = false;

	for (unsigned int i = 0; i < trial->claim_count; i++) {
		claim_renew(&trial->claims[i], now + GRACE_NS);
		behind |= claim_is_behind(&trial->claims[i], now);
	}

	return behind;
}

/* Without the right to write there is no claim, and writing the pattern then says why */
static void take_claim(struct trial *trial, const char *name)
{
	struct claim claim = { .rank = RANK_QUEUE };

	if (trial->claim_count == ARRAY_SIZE(trial->claims))
		return;

	claim.fd = sysfs_open(DISPLAYS, name, CLAIM_FILE, O_WRONLY);
	if (claim.fd >= 0 && !claim_take(&claim, now_ns() + GRACE_NS))
		trial->claims[trial->claim_count++] = claim;
}

static void take_claims(struct trial *trial)
{
	char **zones __cleanup(names_free) = zones_list(trial->display.name);
	struct pollfd signals = { trial->signals, POLLIN, 0 };
	size_t count = names_count(zones);

	take_claim(trial, trial->display.name);
	for (size_t i = 0; i < count; i++)
		take_claim(trial, zones[i]);

	if (renew_claims(trial))
		warnx("waiting for another program that is using %s", trial->display.name);
	while (renew_claims(trial) && !poll(&signals, 1, WATCH_MS))
		;

	/* A clock in a zone would hide the pattern. It draws itself again afterwards. */
	for (size_t i = 0; i < count; i++)
		if (sysfs_is(DISPLAYS, zones[i], "source", "timed"))
			sysfs_put(DISPLAYS, zones[i], "message", "\n");
}

static void release_claims(struct trial *trial)
{
	while (trial->claim_count)
		close(trial->claims[--trial->claim_count].fd);
}

int trial_show(struct trial *trial, struct error *error)
{
	const struct display *display = &trial->display;
	int errnum;

	if (!trial->claim_count)
		take_claims(trial);
	errnum = sysfs_write(DISPLAYS, display->name, "frame", display->frame, display->size);
	if (errnum)
		return display_error(error, display->name, "frame", errnum);
	sysfs_read(DISPLAYS, display->name, "frame", trial->shown, display->size);

	return 0;
}

bool trial_keep_pattern(struct trial *trial)
{
	const struct display *display = &trial->display;
	uint8_t found[MAX_FRAME];
	struct error ignored;

	renew_claims(trial);
	if (sysfs_read(DISPLAYS, display->name, "frame", found, display->size) < 0 ||
	    (trial->claim_count && !memcmp(found, trial->shown, display->size)))
		return false;

	/* If showing the pattern again changes nothing, the difference was in a zone */
	if (trial_show(trial, &ignored) || !memcmp(found, trial->shown, display->size))
		return false;

	/* What was saved is that writer's too, and is out of date by now */
	snapshot_drop_content(trial->snapshot);
	trial->overwritten++;

	return true;
}

static int apply(struct trial *trial, const struct device *device, struct error *error)
{
	scoped_fd lock = store_lock(error);

	if (lock < 0)
		return -1;

	/* The descriptors would outlive the display */
	release_claims(trial);
	if (device_apply(device, false, error))
		return -1;

	trial->now = *device;
	trial->changed = true;

	return display_load(&trial->display, device->name, error);
}

int trial_change(struct trial *trial, const char *parameters, struct error *error)
{
	struct device next = trial->now;
	const char *type;

	if (device_parse(&next, parameters, error))
		return -1;

	/* When the type changes, the parameters that only the old type has are dropped */
	type = device_given(&next, "type");
	if (type && strcmp(type, trial->display.matrix ? "matrix" : "segments"))
		device_drop_unmet(&next);

	if (device_locate(&next, error))
		return -1;
	if (!device_replaces(&next, &trial->now) || !device_replaces(&next, &trial->first))
		return fail(error, "that is another place: use 'leddisp remove' and 'leddisp add'");

	return apply(trial, &next, error);
}

int trial_store(struct trial *trial, struct error *error)
{
	scoped_fd lock = store_lock(error);

	if (lock < 0)
		return -1;
	if (device_store(&trial->now, error))
		return fail(error, "%s. The change lasts until the next boot", error->text);

	return 0;
}

int trial_revert(struct trial *trial, struct error *error)
{
	if (!trial->changed) {
		snapshot_restore_content(trial->snapshot);
		return 0;
	}

	if (apply(trial, &trial->first, error))
		return -1;
	snapshot_restore(trial->snapshot);

	return 0;
}
