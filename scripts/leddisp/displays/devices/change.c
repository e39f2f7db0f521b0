// SPDX-License-Identifier: GPL-2.0
/* Adds or replaces a display and its files, all or nothing */

#include <string.h>
#include <unistd.h>

#include "base/signals.h"
#include "devices.h"

/* The file is called after the display, and must not overwrite that of another display */
static int draft_stored(const struct device *device, struct error *error)
{
	const char *path = formatted(STORED "/%s.conf", device->name);
	struct device other;

	if (store_find_name(&other, STORED, device->name) && !device_replaces(device, &other))
		path = other.path;
	else if (access(path, F_OK) || (store_find(&other, STORED, device, device_replaces) &&
					!strcmp(other.path, path)))
		return store_draft(device, STORED, error);

	return fail(error,
		    "%s has the name %s already. Give another label, or run 'leddisp remove %s'",
		    path, device->name, device->name);
}

static int check_name(const struct device *device, const struct device *old, struct error *error)
{
	if (!display_exists(device->name) || (old && !strcmp(old->name, device->name)))
		return 0;
	/* Then the place is taken too, and the driver will say by whom */
	if (!strcmp(device->name, device->place))
		return 0;

	return fail(error,
		    "there is a display %s already. Give this one another label, or remove that one",
		    device->name);
}

/* Returns the first pin of @device that @other has too, unless @device replaces @other */
static const struct parameter *contested_pin(const struct device *device,
					     const struct device *other)
{
	for_each_parameter(parameter, device->overlay)
		if (device_pin_at(other, device->gpiochip, device_gpio(device, parameter)))
			return device_replaces(device, other) ? NULL : parameter;

	return NULL;
}

static bool collides(const struct device *device, const struct device *other)
{
	return contested_pin(device, other);
}

/* A display that has gone with its bus or its module leaves its file in LIVE behind */
static bool collides_now(const struct device *device, const struct device *other)
{
	return collides(device, other) && display_exists(other->name);
}

static int check_neighbours(const struct device *device, bool store, struct error *error)
{
	const struct parameter *pin;
	struct device other;

	if (!store_find(&other, LIVE, device, collides_now) &&
	    !(store && store_find(&other, STORED, device, collides)))
		return 0;

	pin = contested_pin(device, &other);

	return fail(error,
		    "GPIO %d (%s) is in use by the display %s. Choose another GPIO, or run 'leddisp remove %s'%s",
		    device_gpio(device, pin), pin->name, other.name, other.name,
		    overlay_parameter(device->overlay, "dio2") && !strcmp(pin->name, "clk") ?
		    ". Boards that share a CLK make one display: add it with dio2" : "");
}

static int replace(const struct device *device, const struct device *old, struct error *error)
{
	struct snapshot *snapshot = old ? snapshot_take(old->name) : NULL;
	bool was_there = old && device_delete(old);
	int ret = device_create(device, error);
	struct error ignored;

	if (ret && was_there && device_create(old, &ignored)) {
		fail(error, "%s. Nor could %s be put back", error->text, old->name);
	} else if (ret && was_there) {
		snapshot_restore(snapshot);
		fail(error, "%s. %s stays as it was", error->text, old->name);
	}
	snapshot_free(snapshot);

	return ret;
}

static bool same_place(const struct device *device, const struct device *other)
{
	return !strcmp(device->place, other->place) && !device_replaces(device, other);
}

/* Removing a display that has gone must not delete the one that now has its place */
static int commit_live(const struct device *device, struct error *error)
{
	struct device gone;

	if (store_find(&gone, LIVE, device, same_place) && store_delete(LIVE, gone.path, error))
		return -1;

	return store_commit(device, LIVE, error);
}

int device_apply(const struct device *device, bool store, struct error *error)
{
	struct device found, *old = &found;
	unsigned int held;
	int ret;

	if (!store_find(old, LIVE, device, device_replaces) &&
	    !store_find(old, STORED, device, device_replaces))
		old = NULL;

	if (bus_check_allowed(device, error) || device_check_present(device, error) ||
	    check_neighbours(device, store, error) || check_name(device, old, error) ||
	    pins_check_free(device, old && display_exists(old->name) ? old : NULL, error) ||
	    device_load_modules(device, error))
		return -1;

	held = signals_hold(SIGNALS_ALL);

	ret = (store ? draft_stored(device, error) : 0) ?: store_draft(device, LIVE, error) ?:
	      replace(device, old, error) ?: commit_live(device, error) ?:
	      store ? store_commit(device, STORED, error) : 0;
	store_drop_draft(LIVE);
	store_drop_draft(STORED);

	signals_release(held);

	return ret;
}

int device_store(const struct device *device, struct error *error)
{
	return check_neighbours(device, true, error) ?: draft_stored(device, error) ?:
	       store_commit(device, STORED, error);
}
