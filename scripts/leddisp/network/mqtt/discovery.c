// SPDX-License-Identifier: GPL-2.0-or-later
/* Describes a display as a device, by the rules of Home Assistant's "MQTT Discovery" */

#include <string.h>

#include "mqtt.h"

#define add(object, key, value)		json_object_object_add(object, key, value)
#define add_text(object, key, text)	add(object, key, reply_string(text))

/* A text goes as JSON, or one that starts with { would be taken for it */
#define AS_TEXT	"{{ {'text': value} | tojson }}"

/* An empty payload, which clears the topic, is no JSON */
#define HAS_VALUE	"value_json is defined and value_json.value is not none"

static const struct entity {
	const char *key, *platform, *name;
	const char *command;		/* The end of its topic */
	bool has_state;
	const char *options[3][2];
} entities[] = {
	{ "alert", "notify", "Alert", "alert", false, { { "command_template", AS_TEXT } } },
	{ "note", "text", "Note", "page/" NOTE_PAGE, true,
	  { { "command_template", "{% if value %}" AS_TEXT "{% endif %}" },
	    { "value_template", "{{ value_json.note[:255] }}" } } },
	{ "light", "light", "Light", "light", true, { { "schema", "json" } } },
	{ "next", "button", "Next page", "next", false, { { "icon", "mdi:skip-next" } } },
	{ "dismiss", "button", "Dismiss alert", "alert", false,
	  { { "payload_press", "" }, { "icon", "mdi:bell-off" } } },
};

static struct json_object *list_of(struct json_object *item)
{
	struct json_object *list = json_object_new_array();

	json_object_array_add(list, item);

	return list;
}

static struct json_object *object_of(const char *key, const char *text)
{
	struct json_object *object = json_object_new_object();

	add_text(object, key, text);

	return object;
}

static struct json_object *describe(const struct entity *entity, const char *board,
				    const char *level, const char *id)
{
	struct json_object *json = object_of("platform", entity->platform);

	add_text(json, "unique_id", formatted("%s_%s", id, entity->key));
	add_text(json, "name", entity->name);
	add_text(json, "command_topic", topic_of(board, level, entity->command));
	if (entity->has_state)
		add_text(json, "state_topic", topic_of(board, level, "state"));
	for (size_t i = 0; entity->options[i][0]; i++)
		add_text(json, entity->options[i][0], entity->options[i][1]);

	return json;
}

static void describe_light(struct json_object *light, int most)
{
	add(light, "supported_color_modes",
	    list_of(reply_string(most > 1 ? "brightness" : "onoff")));
	if (most > 1)
		add(light, "brightness_scale", json_object_new_int(most));
	add(light, "flash", json_object_new_boolean(false));
	add(light, "transition", json_object_new_boolean(false));
}

static int number(struct json_object *state, const char *key)
{
	return json_object_get_int(json_object_object_get(state, key));
}

static struct json_object *describe_device(struct json_object *state, const char *id,
					   const char *link)
{
	struct json_object *device = object_of("manufacturer", "leddisp");
	int width = number(state, "width"), height = number(state, "height");
	bool digits = json_object_object_get(state, "dots");

	add(device, "identifiers", list_of(reply_string(id)));
	add(device, "name", json_object_get(json_object_object_get(state, "name")));
	add_text(device, "model",
		 digits ? formatted("%d digits", width) : formatted("%dx%d matrix", width, height));
	add_text(device, "sw_version", VERSION);
	if (*link)
		add_text(device, "configuration_url", link);

	return device;
}

static struct json_object *while_online(const char *board, const char *level)
{
	struct json_object *list = list_of(object_of("topic", topic_of(board, NULL, "status")));

	json_object_array_add(list, object_of("topic", topic_of(board, level, "status")));

	return list;
}

/* Home Assistant converts between these, and takes no other unit for a weight */
static bool is_weight(const char *unit)
{
	static const char * const units[] = { "kg", "g", "mg", "lb", "oz" };

	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (!strcmp(unit, units[i]))
			return true;

	return false;
}

void discovery_add_sensor(struct json_object *device, const char *board, const char *level,
			  const char *zone, const char *unit)
{
	struct json_object *sensor = object_of("platform", "sensor");
	struct json_object *availability = while_online(board, level), *has_value;
	const char *unique = formatted("%s_reading", device_id(level, (char[MAX_ID]) { }));
	const char *topic = topic_of(board, level, "reading");

	has_value = object_of("topic", topic);
	add_text(has_value, "value_template", "{{ 'online' if " HAS_VALUE " else 'offline' }}");
	json_object_array_add(availability, has_value);

	add_text(sensor, "unique_id", unique);
	add_text(sensor, "name", zone ? formatted("Reading %s", zone) : "Reading");
	add_text(sensor, "state_topic", topic);
	add_text(sensor, "value_template", "{{ value_json.value if " HAS_VALUE " else None }}");
	add_text(sensor, "json_attributes_topic", topic);
	add(sensor, "availability", availability);
	if (*unit)
		add_text(sensor, "unit_of_measurement", unit);
	if (is_weight(unit)) {
		add_text(sensor, "device_class", "weight");
		add_text(sensor, "state_class", "measurement");
	}

	add(json_object_object_get(device, "components"), zone ? unique : "reading", sensor);
}

struct json_object *discovery_make(const char *board, const char *level, struct json_object *state,
				   const char *link)
{
	struct json_object *json = object_of("availability_mode", "all");
	struct json_object *origin = object_of("name", "leddisp");
	struct json_object *components = json_object_new_object();
	char id[MAX_ID];

	device_id(level, id);
	for (size_t i = 0; i < ARRAY_SIZE(entities); i++)
		add(components, entities[i].key, describe(&entities[i], board, level, id));
	describe_light(json_object_object_get(components, "light"),
		       number(state, "max_brightness"));

	add_text(origin, "sw_version", VERSION);

	add(json, "availability", while_online(board, level));
	add(json, "device", describe_device(state, id, link));
	add(json, "origin", origin);
	add(json, "components", components);

	return json;
}
