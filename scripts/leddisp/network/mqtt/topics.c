// SPDX-License-Identifier: GPL-2.0-or-later
/* The names by which the broker and Home Assistant know a board and its displays */

#include <inttypes.h>
#include <string.h>

#include "mqtt.h"

#define FNV_BASIS	UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME	UINT64_C(0x100000001b3)

/* FNV-1a, cut to 48 bits. If this changes, Home Assistant finds every device a second time. */
static uint64_t hash(const char *text)
{
	uint64_t sum = FNV_BASIS;

	while (*text)
		sum = (sum ^ (uint8_t)*text++) * FNV_PRIME;

	return (sum ^ sum >> 48) & ((UINT64_C(1) << 48) - 1);
}

const char *board_id(void)
{
	char machine[SYSFS_LINE], serial[SYSFS_LINE];
	static char id[13];

	if (!*id) {
		sysfs_line(ROOT "/etc", ".", "machine-id", machine);
		sysfs_line(ROOT "/sys/firmware", "devicetree/base", "serial-number", serial);
		snprintf(id, sizeof(id), "%012" PRIx64, hash(formatted("%s %s", machine, serial)));
	}

	return id;
}

/* A topic can hold no wildcard, and only some of Unicode. Those bytes are written as in a URL. */
char *level_of(const char *display, char level[MAX_LEVEL])
{
	bool fits = !mosquitto_validate_utf8(display, strlen(display));
	char *end = level;

	for (const uint8_t *at = (const uint8_t *)display; *at; at++)
		if (strchr("+#%", *at) || (!fits && (*at < ' ' || *at > '~')))
			end += sprintf(end, "%%%02X", *at);
		else
			*end++ = *at;
	*end = '\0';

	return level;
}

char *topic_format(char topic[MAX_TOPIC], const char *board, const char *level, const char *end)
{
	snprintf(topic, MAX_TOPIC, "leddisp/%s/%s%s%s", board, level ?: "", level ? "/" : "", end);

	return topic;
}

char *device_id(const char *level, char id[MAX_ID])
{
	snprintf(id, MAX_ID, "leddisp_%s_%012" PRIx64, board_id(), hash(level));

	return id;
}

char *device_topic(const char *level, char topic[MAX_TOPIC])
{
	char id[MAX_ID];

	snprintf(topic, MAX_TOPIC, "homeassistant/device/%s/config", device_id(level, id));

	return topic;
}
