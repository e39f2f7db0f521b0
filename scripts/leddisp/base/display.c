// SPDX-License-Identifier: GPL-2.0-or-later
/* Finding a display or a zone, and saying why it cannot be used */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base.h"

bool display_exists(const char *name)
{
	return !sysfs_is(DISPLAYS, name, "type", "");
}

bool display_name_exists(const char *name)
{
	return *name && *name != '.' && !strchr(name, '/') && strlen(name) <= NAME_MAX &&
	       sysfs_exists(DISPLAYS, name, "type");
}

bool display_has_lasting_text(const char *name)
{
	char source[SYSFS_LINE];

	sysfs_line(DISPLAYS, name, "source", source);

	return !strcmp(source, "message") || !strcmp(source, "once") || !strcmp(source, "styled");
}

bool zone_of(const char *name, const char *parent)
{
	char its[SYSFS_LINE];

	return *sysfs_line(DISPLAYS, name, "parent", its) && (!parent || !strcmp(its, parent));
}

static int by_layer(const void *a, const void *b)
{
	unsigned int lower = sysfs_number(DISPLAYS, *(char * const *)a, "layer");
	unsigned int upper = sysfs_number(DISPLAYS, *(char * const *)b, "layer");

	return (lower > upper) - (lower < upper);
}

/* Each zone is in PARENT/zone.N/leddisp, so the other displays need not be looked at */
char **zones_list(const char *parent)
{
	const char *folder = formatted(DISPLAYS "/%s", parent);
	char **zones = NULL;
	size_t count = 0;

	for_each_name(entry, folder_list(folder)) {
		if (strncmp(entry, "zone.", strlen("zone.")))
			continue;
		for_each_name(zone, folder_list(formatted("%s/%s/leddisp", folder, entry)))
			zones = names_add(zones, count++, zone);
	}
	if (count)
		qsort(zones, count, sizeof(*zones), by_layer);

	return zones;
}

bool area_parse(const char *text, struct area *area)
{
	unsigned int *numbers[] = { &area->width, &area->height, &area->x, &area->y };

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		size_t digits = strspn(text, "0123456789");

		if (!digits || digits > 9 || text[digits] != "x++"[i])
			return false;
		*numbers[i] = atoi(text);
		text += digits + 1;
	}

	return area->width && area->height;
}

int display_load(struct display *display, const char *name, struct error *error)
{
	struct display found = { .matrix = sysfs_is(DISPLAYS, name, "type", "matrix") };

	snprintf(found.name, sizeof(found.name), "%s", name);
	found.width = sysfs_number(DISPLAYS, name, "width");
	found.height = sysfs_number(DISPLAYS, name, "height");
	found.stride = found.matrix ? (found.width + 7) / 8 : found.width;
	found.size = found.stride * found.height;
	if (!found.size || found.size > MAX_FRAME)
		return fail(error, "%s has gone away", name);
	*display = found;

	return 0;
}

static bool is_whole(const char *name)
{
	return !zone_of(name, NULL) && sysfs_is(DISPLAYS, name, "group", "");
}

int display_find(struct display *display, const char *name, struct error *error)
{
	char chosen[NAME_MAX + 1], all[sizeof(error->text)] = "";
	int matches = 0;

	if (name && display_name_exists(name))
		return display_load(display, name, error);

	for_each_name(entry, folder_list(DISPLAYS)) {
		append(all, sizeof(all), " %s", entry);
		if (!name && is_whole(entry) && !matches++)
			strcpy(chosen, entry);
	}
	if (matches == 1)
		return display_load(display, chosen, error);

	if (!*all)
		return fail(error,
			    "%sthere is no display. Make one with 'sudo leddisp add max7221' for digits, or 'sudo leddisp add max7221,type=matrix,chips=4' for a 32x8 strip.\n"
			    "If a display that you added is missing, 'sudo leddisp add --stored' says why. For one from a dtoverlay line, see 'sudo dmesg'",
			    access(DISPLAYS, F_OK) ? "the leddisp module is not loaded, so " : "");
	if (name)
		return fail(error, "there is no display '%s'. Choose from:%s", name, all);
	if (matches)
		return fail(error, "there are several displays. Name one of:%s", all);

	return fail(error,
		    "the group of these displays is missing; 'sudo dmesg' may say why. Or name one of:%s",
		    all);
}

int display_error(struct error *error, const char *name, const char *file, int errnum)
{
	if (errnum == EACCES)
		return fail(error,
			    "you may not write to %s of %s. Use sudo, or join the group with 'sudo adduser $USER leddisp' and log in again",
			    file, name);
	if (errnum != ENOENT && errnum != ENODEV)
		return fail(error, "cannot write to %s of %s: %s", file, name, strerror(errnum));
	if (!display_exists(name))
		return fail(error, "%s has gone away", name);
	if (errnum == ENODEV)
		return fail(error, "%s, or a member of it, has gone away", name);

	return fail(error,
		    "%s has no file %s. If leddisp was upgraded, reboot to load the new modules",
		    name, file);
}
