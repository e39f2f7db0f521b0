// SPDX-License-Identifier: GPL-2.0-or-later
/* The stored broker. The file is JSON, in which a password may have any character. */

#include <fcntl.h>

#include "mqtt.h"
#include "network/folder.h"

#define PATH	SERVE_FOLDER "/" BROKER_FILE

static bool take_text(struct json_object *json, const char *key, char *text, size_t size)
{
	struct json_object *value = json_object_object_get(json, key);

	return json_object_is_type(value, json_type_string) &&
	       (size_t)snprintf(text, size, "%s", json_object_get_string(value)) < size;
}

static bool take_number(struct json_object *json, const char *key, unsigned int min,
			unsigned int max, unsigned int *number)
{
	return number_parse(json_object_get_string(json_object_object_get(json, key)) ?: "", min,
			    max, number);
}

int broker_load(struct broker *broker, struct error *error)
{
	scoped_fd fd = open(PATH, O_RDONLY | O_CLOEXEC);
	struct json_object *json, *tls;
	bool good;

	if (fd < 0)
		return fail_errno(error, "cannot read %s", PATH);
	json = json_object_from_fd(fd);
	tls = json_object_object_get(json, "tls");
	broker->tls = json_object_get_boolean(tls);
	good = json_object_is_type(tls, json_type_boolean) &&
	       take_text(json, "host", broker->host, sizeof(broker->host)) &&
	       take_number(json, "port", 1, UINT16_MAX, &broker->port) &&
	       take_text(json, "user", broker->user, sizeof(broker->user)) &&
	       take_text(json, "password", broker->password, sizeof(broker->password)) &&
	       take_text(json, "ca", broker->authority, sizeof(broker->authority)) &&
	       take_number(json, "keepalive", MIN_KEEPALIVE, MAX_KEEPALIVE, &broker->keepalive) &&
	       take_text(json, "name", broker->name, sizeof(broker->name)) &&
	       is_plain_name(broker->name, MAX_BOARD_NAME);
	json_object_put(json);

	return good ? 0 : fail(error, "%s is damaged. Run 'sudo leddisp mqtt HOST' again", PATH);
}

int broker_store(const struct broker *broker, struct error *error)
{
	struct json_object *json = json_object_new_object();
	int ret;

	json_object_object_add(json, "host", json_object_new_string(broker->host));
	json_object_object_add(json, "port", json_object_new_int(broker->port));
	json_object_object_add(json, "user", json_object_new_string(broker->user));
	json_object_object_add(json, "password", json_object_new_string(broker->password));
	json_object_object_add(json, "tls", json_object_new_boolean(broker->tls));
	json_object_object_add(json, "ca", json_object_new_string(broker->authority));
	json_object_object_add(json, "keepalive", json_object_new_int(broker->keepalive));
	json_object_object_add(json, "name", json_object_new_string(broker->name));
	ret = folder_write(BROKER_FILE, reply_text(json), error);
	json_object_put(json);

	return ret;
}
