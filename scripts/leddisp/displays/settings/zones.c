// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks the zones of a display's file, and gives the display those zones */

#include <ctype.h>
#include <string.h>

#include "settings.h"

static bool zone_name_is_valid(const char *name)
{
	for (const char *at = name; *at; at++)
		if (*at == '/' || iscntrl((unsigned char)*at))
			return false;

	return *name && *name != '.';
}

/* Whether the plan's file has made this zone, and so decides whether it stays */
static bool is_from_file(const struct settings_plan *plan, const char *zone)
{
	char path[PATH_MAX];

	return *plan->path && !strcmp(note_read(NOTE_ZONE_FILE, zone, path), plan->path);
}

static bool is_planned(const struct settings_plan *plan, const char *zone)
{
	for (unsigned int i = 0; i < plan->zone_count; i++)
		if (!strcmp(zone, plan->zones[i].name))
			return true;

	return false;
}

int zones_plan(struct settings_plan *plan, const struct config_line *line, struct error *error)
{
	const struct display *display = &plan->display;
	size_t len = strcspn(line->value, " \t");
	struct planned_zone zone = { .line = line };
	struct area area;

	if (zone_of(display->name, NULL))
		return config_fail(error, line, "%s is a zone, and a zone cannot have zones",
				   display->name);
	if (!area_parse(line->value + len + strspn(line->value + len, " \t"), &area))
		return config_fail(error, line, "need a zone such as \"clock 16x8+0+0\", not '%s'",
				   line->value);

	snprintf(zone.name, sizeof(zone.name), "%.*s", (int)len, line->value);
	snprintf(zone.area, sizeof(zone.area), "%ux%u+%u+%u", area.width, area.height, area.x,
		 area.y);

	if (len > MAX_ZONE_NAME || !zone_name_is_valid(zone.name))
		return config_fail(error, line,
				   "a zone's name has 1 to %u printable bytes, has no /, and does not start with a dot",
				   MAX_ZONE_NAME);
	if (area.x + area.width > display->width || area.y + area.height > display->height)
		return config_fail(error, line, "%s is not within %s, which is %ux%u", zone.area,
				   display->name, display->width, display->height);

	for (unsigned int i = 0; i < plan->zone_count; i++)
		if (!strcmp(zone.name, plan->zones[i].name))
			return config_fail(error, line, "line %u has a zone '%s' already",
					   plan->zones[i].line->number, zone.name);

	if (!zone_of(zone.name, display->name) && display_exists(zone.name))
		return config_fail(error, line, "the name '%s' is taken; see 'leddisp list'",
				   zone.name);
	if (plan->zone_count == MAX_ZONES)
		return config_fail(error, line, "%s would have over %u zones", display->name,
				   MAX_ZONES);

	plan->zones[plan->zone_count++] = zone;

	return 0;
}

/*
 * A new zone lies over all the others. So the file's order holds only if the first zone that is
 * missing, has moved or lies too low is made anew, and all that follow it too.
 */
int zones_compare(struct settings_plan *plan, struct error *error)
{
	const char *name = plan->display.name;
	unsigned int total = plan->zone_count;

	plan->dropped_count = 0;
	plan->zones_kept = 0;
	for_each_name(zone, zones_list(name)) {
		const struct planned_zone *next = &plan->zones[plan->zones_kept];

		plan->zones_kept += plan->zones_kept < plan->zone_count &&
				    !strcmp(zone, next->name) &&
				    sysfs_is(DISPLAYS, zone, "area", next->area);
		if (is_planned(plan, zone))
			continue;
		if (is_from_file(plan, zone) && plan->dropped_count < MAX_ZONES)
			sprintf(plan->dropped[plan->dropped_count++], "%.*s", MAX_ZONE_NAME, zone);
		else
			total++;
	}

	if (total > MAX_ZONES && plan->zone_count)
		return config_fail(error, plan->zones[plan->zone_count - 1].line,
				   "%s would have over %u zones", name, MAX_ZONES);

	return 0;
}

/* The zone is made or deleted although the bus fails, so only its existence tells */
static int change(const char *parent, const char *zone, const char *area, struct error *error)
{
	int errnum = sysfs_put(DISPLAYS, parent, area ? "new_zone" : "delete_zone",
			       area ? formatted("%s %s", zone, area) : zone);

	if (!errnum || zone_of(zone, parent) == !!area)
		return 0;

	return fail(error, "cannot %s the zone %s: %s", area ? "make" : "delete", zone,
		    strerror(errnum));
}

int zones_apply(const struct settings_plan *plan, struct error *error)
{
	const char *parent = plan->display.name;

	for (unsigned int i = 0; i < plan->dropped_count; i++) {
		if (change(parent, plan->dropped[i], NULL, error))
			return -1;
		note_write(NOTE_ZONE_FILE, plan->dropped[i], NULL);
	}

	if (plan->zone_count && *plan->path)
		notes_prepare(NOTE_ZONE_FILE, parent);
	for (unsigned int i = 0; i < plan->zone_count; i++) {
		const struct planned_zone *zone = &plan->zones[i];
		char path[PATH_MAX];

		if (i >= plan->zones_kept &&
		    ((zone_of(zone->name, parent) && change(parent, zone->name, NULL, error)) ||
		     change(parent, zone->name, zone->area, error)))
			return config_fail(error, zone->line, "%s", error->text);

		/* A trial of another file does not take the zone over */
		if (*plan->path && (!*note_read(NOTE_ZONE_FILE, zone->name, path) ||
				    !strncmp(plan->path, DISPLAY_FILES, strlen(DISPLAY_FILES))))
			note_write(NOTE_ZONE_FILE, zone->name, plan->path);
	}

	return 0;
}
