// SPDX-License-Identifier: GPL-2.0
/* Saves the settings, zones and content of a display, and writes them back */

#include <stdlib.h>
#include <string.h>

#include "displays/settings/settings.h"
#include "devices.h"

struct value {
	ssize_t len;	/* Not above 0 if there is nothing to write back */
	char bytes[MAX_FRAME + 1];
};

/* A snapshot is a list: the display, and then its zones from the lowest to the highest */
struct snapshot {
	struct snapshot *next;
	char name[NAME_MAX + 1];
	char area[SYSFS_LINE];	/* Empty for the display itself */
	char source[SYSFS_LINE];	/* Where its content came from */
	bool alerted;
	struct value message, frame;	/* At most one of these is kept */
	struct value values[];	/* One for each of settings[] */
};

static void write_value(const char *name, const char *file, const struct value *value)
{
	if (value->len > 0)
		sysfs_write(DISPLAYS, name, file, value->bytes, value->len);
}

/* A time or a weight must not come back for good, so it is left out */
static void save_content(struct snapshot *saved)
{
	const char *name = saved->name;
	bool inverted = sysfs_is(DISPLAYS, name, "invert", "1");

	if (display_has_lasting_text(name))
		saved->message.len = sysfs_read(DISPLAYS, name, "message", saved->message.bytes,
						MAX_FRAME);
	if (strcmp(sysfs_line(DISPLAYS, name, "source", saved->source), "frame"))
		return;

	/* The frame reads back as the LEDs have it, and would be inverted a second time */
	if (inverted)
		sysfs_put(DISPLAYS, name, "invert", "0");
	saved->frame.len = sysfs_read(DISPLAYS, name, "frame", saved->frame.bytes, MAX_FRAME);
	if (inverted)
		sysfs_put(DISPLAYS, name, "invert", "1");
}

static void write_content(const struct snapshot *saved)
{
	write_value(saved->name, strcmp(saved->source, "message") ? "message_once" : "message",
		    &saved->message);
	write_value(saved->name, "frame", &saved->frame);
}

static struct snapshot *save(const char *name)
{
	struct snapshot *saved = must_have(calloc(1, sizeof(*saved) +
						     setting_count * sizeof(struct value)));

	strcpy(saved->name, name);
	sysfs_line(DISPLAYS, name, "area", saved->area);
	for (size_t i = 0; i < setting_count; i++)
		if (settings[i].kind != SETTING_CONTENT && settings[i].kind != SETTING_MESSAGE)
			saved->values[i].len = setting_read(name, &settings[i],
							    saved->values[i].bytes, MAX_FRAME);

	save_content(saved);

	/* An alert is a part of the frame too, and hides all of it */
	saved->alerted = !sysfs_is(DISPLAYS, name, "alert/source", "none");
	if (saved->alerted)
		saved->frame.len = 0;

	return saved;
}

/* A display's frame reads back with its zones on it. Their pixels must not become its own. */
static void erase_zone(struct snapshot *parent, const struct snapshot *zone)
{
	struct display display;
	struct error ignored;
	struct area area;

	if ((!strcmp(zone->source, "none") && !zone->alerted) ||
	    display_load(&display, parent->name, &ignored) || !area_parse(zone->area, &area))
		return;

	for (unsigned int y = area.y; y < area.y + area.height && y < display.height; y++) {
		char *row = parent->frame.bytes + y * display.stride;

		for (unsigned int x = area.x; x < area.x + area.width && x < display.width; x++)
			row[display.matrix ? x / 8 : x] &= display.matrix ? ~(0x80 >> x % 8) : 0;
	}
}

struct snapshot *snapshot_take(const char *name)
{
	struct snapshot *snapshot = save(name), *last = snapshot;

	for_each_name(zone, zones_list(name)) {
		last->next = save(zone);
		last = last->next;
		erase_zone(snapshot, last);
	}

	return snapshot;
}

void snapshot_restore_content(const struct snapshot *snapshot)
{
	if (snapshot->message.len <= 0 && snapshot->frame.len <= 0)
		sysfs_put(DISPLAYS, snapshot->name, "message", "\n");
	write_content(snapshot);
}

/* What the display does not take any more, such as a font that was deleted, is left out */
void snapshot_restore(const struct snapshot *snapshot)
{
	for (const struct snapshot *saved = snapshot; saved; saved = saved->next) {
		if (*saved->area)
			sysfs_put(DISPLAYS, snapshot->name, "new_zone",
				  formatted("%s %s", saved->name, saved->area));
		for (size_t i = 0; i < setting_count; i++)
			if (saved->values[i].len > 0)
				setting_write(saved->name, &settings[i], saved->values[i].bytes,
					      saved->values[i].len);
		write_content(saved);
	}
}

void snapshot_drop_content(struct snapshot *snapshot)
{
	snapshot->message.len = 0;
	snapshot->frame.len = 0;
}

void snapshot_free(struct snapshot *snapshot)
{
	for (struct snapshot *next; snapshot; snapshot = next) {
		next = snapshot->next;
		free(snapshot);
	}
}
