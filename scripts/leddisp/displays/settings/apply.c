// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks the whole of a display's file, and then applies it */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "settings.h"

static int unknown_setting(const struct config_line *line, struct error *error)
{
	config_fail(error, line, "there is no setting '%s'. Choose from:", line->name);
	for (size_t i = 0; i < setting_count; i++)
		if (settings[i].kind <= SETTING_MESSAGE)
			fail(error, "%s %s", error->text, settings[i].name);

	return fail(error, "%s zone%s", error->text, line->path ? " night night_brightness" : "");
}

static int plan_setting(struct settings_plan *plan, const struct config_line *line,
			struct error *error)
{
	const struct setting *setting = setting_find(line->name);
	const struct config_line **slot;

	if (setting) {
		slot = &plan->lines[setting - settings];
	} else if (!strcasecmp(line->name, "night")) {
		slot = &plan->night;
	} else if (!strcasecmp(line->name, "night_brightness")) {
		slot = &plan->night_brightness;
		setting = setting_find("brightness");
	} else {
		return unknown_setting(line, error);
	}

	if (*slot)
		return config_fail(error, line, "'%s' is set twice", line->name);
	*slot = line;

	return setting ? setting_check(plan->display.name, setting, line, error) : 0;
}

int settings_check(struct settings_plan *plan, const char *display, const char *path,
		   const struct config_line *lines, size_t count, struct error *error)
{
	*plan = (struct settings_plan){ };
	if (display_load(&plan->display, display, error))
		return -1;

	/* The display's own file keeps its name when it is a link, or has been deleted */
	if (path && (*path == '/' || !realpath(path, plan->path)))
		snprintf(plan->path, sizeof(plan->path), "%s", path);

	for (size_t i = 0; i < count; i++)
		if (strcasecmp(lines[i].name, "zone") ? plan_setting(plan, &lines[i], error) :
							zones_plan(plan, &lines[i], error))
			return -1;

	return zones_compare(plan, error);
}

/* @fd is the result of opening the display's @file for writing */
static int check_right(int fd, const char *display, const char *file,
		       const struct config_line *line, struct error *error)
{
	if (fd >= 0)
		return close(fd);

	return config_fail(error, line, "cannot write to %s of %s: %m%s", file, display,
			   errno == EACCES ? ". Use sudo" : "");
}

int settings_apply(const struct settings_plan *plan, struct error *error)
{
	const char *name = plan->display.name;

	for (size_t i = 0; i < setting_count; i++)
		if (plan->lines[i] && check_right(setting_open(name, &settings[i], O_WRONLY), name,
						  settings[i].name, plan->lines[i], error))
			return -1;
	if (plan->zones_kept < plan->zone_count &&
	    check_right(sysfs_open(DISPLAYS, name, "new_zone", O_WRONLY), name, "new_zone",
			plan->zones[plan->zones_kept].line, error))
		return -1;

	for (size_t i = 0; i < setting_count; i++)
		if (plan->lines[i] && setting_apply(name, &settings[i], plan->lines[i], error))
			return -1;

	return zones_apply(plan, error);
}
