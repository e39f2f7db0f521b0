// SPDX-License-Identifier: GPL-2.0-or-later
/* Documentation/ABI/testing/sysfs-class-leddisp-port describes the file "readings" */

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "readings.h"
#include "wall.h"

/* The most bytes of a value or a reason, and of a unit */
#define MAX_VALUE	255
#define MAX_UNIT_NAME	15

/* A byte that is not UTF-8 counts as Latin-1, as it does on a display */
static char *put_string(char *at, const char *key, const char *text, size_t most)
{
	const char *end = text + strnlen(text, most);

	at = stpcpy(stpcpy(at, key), "\"");
	for (size_t len; text < end; text += len) {
		uint32_t code;

		len = utf8_decode((const uint8_t *)text, &code);
		if (code == '"' || code == '\\')
			at += sprintf(at, "\\%c", code);
		else if (is_control(code) || (code > 0x7f && len == 1))
			at += sprintf(at, "\\u%04x", code & 0xff);
		else
			at = mempcpy(at, text, len);
	}

	return stpcpy(at, "\"");
}

static char *put_truth(char *at, const char *key, const char *status, char yes, char no)
{
	if (!strchr(status, yes) && !strchr(status, no))
		return at;

	return stpcpy(stpcpy(at, key), strchr(status, yes) ? "true" : "false");
}

/* A clock that may be wrong gives no time. Looking for evidence is too slow for each reading. */
static char *put_time(char *at, int64_t time_ms)
{
	static int64_t look_at;
	int64_t boot;
	struct tm tm;

	if (time_ms <= 0 || now_ns() < look_at)
		return at;
	if (!wall_is_known()) {
		look_at = now_ns() + NS_PER_S;
		return at;
	}

	boot = wall_at_boot();
	time_ms += boot / NS_PER_MS;
	if (!wall_is_plausible(boot) || !gmtime_r(&(time_t){ time_ms / 1000 }, &tm))
		return at;
	at += strftime(at, 64, ", \"time\": \"%FT%T", &tm);

	return at + sprintf(at, ".%03dZ\"", (int)(time_ms % 1000));
}

size_t reading_print(const struct reading *reading, bool json, char line[MAX_READING_LINE])
{
	bool dashes = *reading->status == STATUS_DASHES;
	char *at = line;

	if (!json) {
		const char *text = dashes ? "-" : reading->text;

		return stpcpy(mempcpy(at, text, strnlen(text, MAX_VALUE)), "\n") - line;
	}

	at = put_string(at, dashes ? "{\"value\": null, \"reason\": " : "{\"value\": ",
			reading->text, MAX_VALUE);
	if (*reading->unit)
		at = put_string(at, ", \"unit\": ", reading->unit, MAX_UNIT_NAME);
	at = put_truth(at, ", \"net\": ", reading->status, STATUS_NET, STATUS_GROSS);
	at = put_truth(at, ", \"motion\": ", reading->status, STATUS_MOTION, STATUS_STEADY);

	return stpcpy(put_time(at, reading->time_ms), "}\n") - line;
}

/* Ends the next whole line with NUL, and returns it or NULL */
static char *take_line(struct readings *readings)
{
	char *line = readings->at, *end = memchr(line, '\n', readings->end - line);

	if (!end)
		return NULL;

	*end = '\0';
	readings->at = end + 1;

	return line;
}

bool readings_load(struct readings *readings, int fd)
{
	ssize_t len = pread(fd, readings->text, sizeof(readings->text), 0);
	const char *count;

	readings->at = readings->text;
	readings->end = readings->text + (len > 0 ? len : 0);
	count = take_line(readings);
	readings->count = strtoull(count ?: "", NULL, 10);
	readings->kept = 0;
	for (const char *at = readings->at; at < readings->end; at++)
		readings->kept += *at == '\n';

	return count;
}

bool readings_next(struct readings *readings, struct reading *reading)
{
	char *line = take_line(readings);

	if (!line)
		return false;

	readings->kept--;
	reading->time_ms = atoll(strsep(&line, "\t"));
	reading->status = strsep(&line, "\t") ?: "";
	reading->unit = strsep(&line, "\t") ?: "";
	reading->text = line ?: "";

	return true;
}

/* The other protocols are those of decoder boards, which have no readings */
static int open_if_read(const char *port, bool text_too)
{
	if (!sysfs_is(PORTS, port, "protocol", "number") &&
	    !(text_too && sysfs_is(PORTS, port, "protocol", "text")))
		return -1;

	return sysfs_open(PORTS, port, "readings", O_RDONLY);
}

static int open_where(const char *file, const char *value, bool text_too)
{
	int fd = -1;

	for_each_name(port, folder_list(PORTS))
		if (fd < 0 && sysfs_is(PORTS, port, file, value))
			fd = open_if_read(port, text_too);

	return fd;
}

int readings_open_tty(const char *tty)
{
	int fd = open_if_read(tty, true);

	return fd >= 0 ? fd : open_where("relay", tty, true);
}

int readings_open_display(const char *display, bool text_too)
{
	return open_where("display", display, text_too);
}
