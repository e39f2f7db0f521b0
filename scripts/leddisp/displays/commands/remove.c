// SPDX-License-Identifier: GPL-2.0
/* leddisp remove: deletes an added display, and its stored file */

#include <string.h>
#include <unistd.h>

#include "base/commands/commands.h"
#include "displays/devices/devices.h"

static int refuse(const char *name, struct error *error)
{
	char parent[SYSFS_LINE];
	struct display display;

	if (display_find(&display, name, error))
		return -1;
	if (*sysfs_line(DISPLAYS, name, "parent", parent))
		return fail(error, "%s is a zone: write its name to delete_zone of %s", name,
			    parent);

	return fail(error,
		    "%s comes from the device tree: take its dtoverlay line out of config.txt, and reboot",
		    name);
}

/* Returns how many stored files it has deleted, or -1. @device is NULL if @name is unknown. */
static int delete_stored(const char *name, const struct device *device, struct error *error)
{
	const char *path = formatted(STORED "/%s.conf", name);
	struct device file;
	int count = 0;

	while (store_find_name(&file, STORED, name) ||
	       (device && store_find(&file, STORED, device, device_replaces))) {
		if (store_delete(STORED, file.path, error))
			return -1;
		count++;
	}

	/* A damaged file names no display, so it goes by its own name */
	if (strchr(name, '/') || access(path, F_OK) ||
	    (device && !store_load(&file, STORED, basename(path), error)))
		return count;

	return store_delete(STORED, path, error) ?: count + 1;
}

static int remove_display(const char *name, struct error *error)
{
	struct device device, live;
	bool known = store_find_name(&device, LIVE, name) || store_find_name(&device, STORED, name);
	int files = delete_stored(name, known ? &device : NULL, error);

	if (files < 0)
		return -1;

	while (store_find_name(&live, LIVE, name) ||
	       (known && store_find(&live, LIVE, &device, device_replaces))) {
		device_delete(&live);
		if (store_delete(LIVE, live.path, error))
			return -1;
	}

	/* A display has no file if "add" was killed, or if it was made through new_device */
	return display_delete(name) || known || files ? 0 : refuse(name, error);
}

static int cmd_remove(char **words)
{
	const char *name = *words;
	struct error error;

	if (!name || words[1])
		usage_error("remove takes the name of one display");

	return store_lock(&error) < 0 || remove_display(name, &error) ? error_print(&error) : 0;
}

const struct command remove_command = {
	.name = "remove",
	.arguments = "DISPLAY",
	.summary = "take an added display away, now and for good",
	.run = cmd_remove,
};
