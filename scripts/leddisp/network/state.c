// SPDX-License-Identifier: GPL-2.0-or-later
/* A display's state, and its pages, as JSON */

#include <stdlib.h>

#include "base/readings.h"
#include "displays/settings/settings.h"
#include "jobs.h"
#include "state.h"

#define add(object, key, value)	json_object_object_add(object, key, value)

static struct json_object *string_or_null(const char *text)
{
	return text && *text ? reply_string(text) : NULL;
}

/* Rounded up, as a countdown shows them */
static struct json_object *seconds(int64_t ns)
{
	return json_object_new_int64(ns > 0 ? (ns + NS_PER_S - 1) / NS_PER_S : 0);
}

/* Ends the @len bytes that were read into @text, without their last newline */
static char *terminate(char *text, ssize_t len)
{
	text[len > 0 ? len - (text[len - 1] == '\n') : 0] = '\0';

	return text;
}

static struct json_object *read_text(const char *display, const char *file)
{
	char text[MAX_FRAME + 2];

	return string_or_null(terminate(text, sysfs_read(DISPLAYS, display, file, text,
							 sizeof(text) - 1)));
}

static struct json_object *frame_in_hex(const struct display *display)
{
	char hex[2 * MAX_FRAME];

	for (size_t i = 0; i < 2 * display->size; i++)
		hex[i] = "0123456789abcdef"[display->frame[i / 2] >> (i % 2 ? 0 : 4) & 0xf];

	return json_object_new_string_len(hex, 2 * display->size);
}

static void add_settings(struct json_object *state, const char *display)
{
	char text[MAX_MESSAGE + 2];

	for (const struct setting *setting = settings; setting < settings + setting_count;
	     setting++) {
		ssize_t len = setting->kind > SETTING_MESSAGE ? -1 :
			      setting_read(display, setting, text, sizeof(text) - 1);

		if (len < 0)
			continue;
		terminate(text, len);
		switch (setting->kind) {
		case SETTING_FLAG:
			add(state, setting->name, json_object_new_boolean(atoi(text)));
			break;
		case SETTING_PERIOD:
		case SETTING_DURATION:
		case SETTING_BRIGHTNESS:
			add(state, setting->name, json_object_new_int(atoi(text)));
			break;
		default:
			add(state, setting->name, reply_string(text));
		}
	}

	add(state, "max_brightness",
	    json_object_new_int(backlight_read(display, "max_brightness")));
}

static struct json_object *read_area(const char *zone)
{
	struct json_object *json;
	char line[SYSFS_LINE];
	struct area area;

	if (!area_parse(sysfs_line(DISPLAYS, zone, "area", line), &area))
		return NULL;

	json = json_object_new_object();
	add(json, "x", json_object_new_int(area.x));
	add(json, "y", json_object_new_int(area.y));
	add(json, "width", json_object_new_int(area.width));
	add(json, "height", json_object_new_int(area.height));

	return json;
}

static struct json_object *read_zones(const char *display)
{
	struct json_object *names = json_object_new_array();

	for_each_name(zone, zones_list(display))
		json_object_array_add(names, reply_string(zone));

	return names;
}

static struct json_object *read_timer(const char *display)
{
	struct json_object *timer;
	const char *text;
	int64_t end;

	if (!jobs_find_timer(display, &end, &text))
		return NULL;

	timer = json_object_new_object();
	add(timer, "left", seconds(end - now_ns()));
	add(timer, "text", string_or_null(text));

	return timer;
}

struct json_object *state_of_reading(const char *display)
{
	struct reading reading = *DASHES_FOR("no reading has come yet");
	scoped_fd fd = readings_open_display(display, false);
	char line[MAX_READING_LINE];
	struct readings readings;

	if (fd < 0 || !readings_load(&readings, fd))
		return NULL;

	while (readings_next(&readings, &reading))
		;
	reading_print(&reading, true, line);

	return json_tokener_parse(line);
}

struct json_object *state_read(const char *name)
{
	struct json_object *state;
	struct display display;
	struct error unused;

	if (display_load(&display, name, &unused) ||
	    sysfs_read(DISPLAYS, name, "frame", display.frame, MAX_FRAME) != (ssize_t)display.size)
		return NULL;

	state = json_object_new_object();
	add(state, "name", reply_string(name));
	add(state, "type", json_object_new_string(display.matrix ? "matrix" : "segments"));
	add(state, "width", json_object_new_int(display.width));
	add(state, "height", json_object_new_int(display.height));
	add(state, "frame", frame_in_hex(&display));
	add(state, "dots", display.matrix ? NULL : read_text(name, "dots"));
	add(state, "source", read_text(name, "source"));
	add_settings(state, name);
	add(state, "parent", read_text(name, "parent"));
	add(state, "group", read_text(name, "group"));
	add(state, "area", read_area(name));
	add(state, "zones", read_zones(name));
	add(state, "alert", read_text(name, "alert/message"));
	add(state, "timer", read_timer(name));
	add(state, "reading", state_of_reading(name));

	return state;
}

struct json_object *state_of_page(const struct listed_page *page)
{
	struct json_object *json = json_object_new_object(), *keys = json_object_new_object();

	for (size_t i = 0; i < page->key_count; i++)
		add(keys, page->keys[i].name, reply_string(page->keys[i].value));

	add(json, "name", reply_string(page->name));
	add(json, "pushed", json_object_new_boolean(page->pushed));
	add(json, "showing", json_object_new_boolean(page->showing));
	add(json, "kind", reply_string(page->kind));
	add(json, "text", reply_string(page->text));
	add(json, "reason", string_or_null(page->reason));
	add(json, "left", page->left < 0 || page->left == NEVER ? NULL : seconds(page->left));
	add(json, "keys", keys);

	return json;
}
