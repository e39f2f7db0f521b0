// SPDX-License-Identifier: GPL-2.0
/* The files of added displays. Each has the line "overlay = NAME", and a line for a parameter. */

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "devices.h"

#define DRAFT	"/.draft"

/* udev runs the tool too, as soon as a bus appears. Only root may hold this lock. */
int store_lock(struct error *error)
{
	int fd = folders_make(LIVE) ? -1 : open(LIVE "/.lock", O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	if (fd < 0 && errno == EACCES)
		return fail(error, "only root may add, change or remove a display: use sudo");
	if (fd < 0)
		return fail_errno(error, "cannot write to " LIVE);

	if (!flock(fd, LOCK_EX))
		return fd;
	fd_close(&fd);

	return fail_errno(error, "cannot lock " LIVE);
}

char **store_list(const char *folder)
{
	char **files = NULL;
	size_t count = 0;

	for_each_name(file, folder_list(folder))
		if (!fnmatch("*.conf", file, 0))
			files = names_add(files, count++, file);

	return files;
}

static int read_lines(struct device *device, const struct config_line *lines, size_t count,
		      struct error *error)
{
	for (const struct config_line *line = lines; line < lines + count; line++)
		if (!strcasecmp(line->name, "overlay") &&
		    overlay_find(&device->overlay, line->value, error))
			return config_fail(error, line, "%s", error->text);
	if (!device->overlay)
		return fail(error, "%s: need a line such as \"overlay = max7221\"", device->path);

	for (const struct config_line *line = lines; line < lines + count; line++)
		if (strcasecmp(line->name, "overlay") &&
		    device_set(device, line->name, line->value, error))
			return config_fail(error, line, "%s", error->text);

	return 0;
}

int store_load(struct device *device, const char *folder, const char *file, struct error *error)
{
	struct config config __cleanup(config_free) = { };

	*device = (struct device){ .added = true };
	snprintf(device->path, sizeof(device->path), "%s/%s", folder, file);

	return config_load(&config, device->path, CONFIG_PLAIN, error) ?:
	       read_lines(device, config.lines, config.count, error);
}

bool store_find(struct device *found, const char *folder, const struct device *device,
		bool (*match)(const struct device *device, const struct device *found))
{
	struct error ignored;

	for_each_name(file, store_list(folder)) {
		if (store_load(found, folder, file, &ignored))
			continue;
		device_locate(found, &ignored);
		if (match(device, found))
			return true;
	}

	return false;
}

static bool same_name(const struct device *device, const struct device *other)
{
	return !strcmp(device->name, other->name);
}

bool store_find_name(struct device *found, const char *folder, const char *name)
{
	struct device named = { };

	return snprintf(named.name, sizeof(named.name), "%s", name) <= MAX_VALUE &&
	       store_find(found, folder, &named, same_name);
}

int store_draft(const struct device *device, const char *folder, struct error *error)
{
	char text[2 * MAX_LINE];

	sprintf(text, "overlay = %s\n", device->overlay->name);
	for_each_parameter(parameter, device->overlay) {
		const char *value = device_given(device, parameter->name);

		if (value)
			append(text, sizeof(text),
			       strpbrk(value, " #'") ? "%s = \"%s\"\n" : "%s = %s\n",
			       parameter->name, value);
	}

	if (folders_make(folder) ||
	    file_write(AT_FDCWD, formatted("%s" DRAFT, folder), text, strlen(text), 0644, true))
		return fail_errno(error, "cannot write to %s", folder);

	return 0;
}

int store_commit(const struct device *device, const char *folder, struct error *error)
{
	const char *draft = formatted("%s" DRAFT, folder);
	const char *path = formatted("%s/%s.conf", folder, device->name);
	struct device old;
	bool replaces = store_find(&old, folder, device, device_replaces);

	/* In this order the display has exactly one file, wherever the tool is killed */
	if ((replaces && rename(old.path, path)) || rename(draft, path) || folder_sync(folder))
		return fail_errno(error, "cannot write %s", path);
	warn_if_lost_at_boot(folder);

	return 0;
}

void store_drop_draft(const char *folder)
{
	unlink(formatted("%s" DRAFT, folder));
}

int store_delete(const char *folder, const char *path, struct error *error)
{
	if (unlink(path) || folder_sync(folder))
		return fail_errno(error, "cannot remove %s", path);
	warn_if_lost_at_boot(folder);

	return 0;
}
