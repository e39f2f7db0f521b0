// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks a pushed page, reads and writes its file, and tells when it expires */

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "displays/lines/lines.h"
#include "moment.h"
#include "pushed.h"
#include "sign.h"

#define MAGIC		"leddisp-page-1"

/* In bytes: room for the longest text and the longest value, and for the first line */
#define MAX_KEYS_SIZE	8192
#define MAX_HEAD_SIZE	128

/* No sum of the numbers in a file overflows. As a date, this is in the year 2116. */
#define MAX_NUMBER	(INT64_C(1) << 62)

#define MIN_LIFE_NS	(100 * NS_PER_MS)
#define MAX_DRIFT_NS	(5 * NS_PER_S)

/* Controls, Unicode's own line ends, and what is not UTF-8 */
static bool is_dropped(uint32_t code)
{
	return is_control(code) || code == 0x2028 || code == 0x2029 ||
	       (code & ~0xff) == INVALID_BYTE;
}

char *text_flatten(char *text)
{
	enum escape escape = ESCAPE_NONE;
	char *to = text, *end = text;
	size_t len;

	/* Controls in a row make one blank, and none at either end */
	for (const char *from = text; *from; from += len) {
		uint32_t code;

		len = utf8_decode((const uint8_t *)from, &code);
		if (escape_takes(&escape, *from))
			continue;

		if (!is_dropped(code)) {
			to = (char *)memmove(to, from, len) + len;
			end = to;
		} else if (to == end && to != text) {
			*to++ = ' ';
		}
	}
	*end = '\0';

	return text;
}

static int read_life(struct pushed *pushed, const struct config_line *line, struct error *error)
{
	enum page_kind kind = pushed->page.kind;

	pushed->life = line || kind == PAGE_TIME || kind == PAGE_UNTIL ? NEVER : SHORT_LIFE_NS;
	if (!line || !strcasecmp(line->value, "never") ||
	    (duration_parse(line->value, &pushed->life) && pushed->life >= MIN_LIFE_NS))
		return 0;

	return fail(error, "'expires' is 'never', or a time from %s to %ud, such as %s, not '%s'",
		    duration_text(MIN_LIFE_NS), MAX_DURATION_DAYS, DURATION_EXAMPLES, line->value);
}

/* page_read() knows a pushed page by its lack of a path, and then takes no source */
static int check(struct pushed *pushed, const char *display, struct error *error)
{
	struct config_page section = { .lines = pushed->lines, .count = pushed->count };
	struct config_line *lines = pushed->lines, *expires = NULL;

	/* That key is moved to the end, where the page does not see it */
	for (size_t i = 0; i < section.count;) {
		struct config_line line = lines[i];

		if (strcasecmp(line.name, "expires")) {
			i++;
			continue;
		}
		if (expires)
			return fail(error, "this page has 'expires' already");
		memmove(&lines[i], &lines[i + 1], (--section.count - i) * sizeof(line));
		expires = &lines[section.count];
		*expires = line;
	}

	if (page_read(&pushed->page, display, &section, error))
		return -1;

	return read_life(pushed, expires, error);
}

/* As in a file, blanks around a word do not count, and a key's letters may be capitals */
static void split_line(struct config_line *line, char *text)
{
	char *value = strchrnul(text, '=');
	size_t len;

	if (*value)
		*value++ = '\0';
	for (char *at = text; *at; at++)
		*at = tolower((unsigned char)*at);

	text_flatten(value);
	if (strcmp(text, "text") && strcmp(text, "time")) {
		value += strspn(value, " ");
		for (len = strlen(value); len && value[len - 1] == ' '; len--)
			value[len - 1] = '\0';
	}
	*line = (struct config_line){ .name = text_flatten(text), .value = value };
}

/* Takes @text over. @keys points into it, at @count lines that each end with a newline. */
static struct pushed *split(const char *name, char *text, char *keys, size_t count)
{
	struct pushed *pushed = must_have(calloc(1, sizeof(*pushed) +
						    count * sizeof(*pushed->lines)));

	snprintf(pushed->name, sizeof(pushed->name), "%s", name);
	pushed->text = text;
	while (pushed->count < count)
		split_line(&pushed->lines[pushed->count++], strsep(&keys, "\n"));

	return pushed;
}

/* Returns the lines' length, or -1 */
static ssize_t measure(const struct config_line *keys, size_t count, struct error *error)
{
	size_t len = 0;

	for (const struct config_line *key = keys; key < keys + count; key++) {
		if (!is_utf8(key->name, strlen(key->name)) ||
		    !is_utf8(key->value, strlen(key->value)))
			return fail(error, "a page's keys and values must be UTF-8");
		if (strpbrk(key->name, "=\n"))
			return fail(error,
				    "the name of a key cannot have an equals sign or a line end");
		len += strlen(key->name) + strlen("=\n") + strlen(key->value);
	}

	if (count > MAX_PUSHED_KEYS)
		return fail(error, "a page has at most %u keys", MAX_PUSHED_KEYS);
	if (len > MAX_KEYS_SIZE)
		return fail(error, "a text has at most %u bytes, a value %u, and a whole page %u",
			    MAX_MESSAGE, MAX_VALUE, MAX_KEYS_SIZE);

	return len;
}

struct pushed *pushed_make(const char *display, const char *name, const struct config_line *keys,
			   size_t count, struct error *error)
{
	ssize_t len = measure(keys, count, error);
	struct pushed *pushed = NULL;

	if (len >= 0) {
		char *text = must_have(malloc(len + 1)), *end = text;

		for (size_t i = 0; i < count; i++) {
			end = stpcpy(stpcpy(end, keys[i].name), "=");
			end += strlen(text_flatten(strcpy(end, keys[i].value)));
			end = stpcpy(end, "\n");
		}
		pushed = split(name, text, text, count);
	}

	if (!pushed || check(pushed, display, error)) {
		error->status = PUSH_REFUSED;
		pushed_free(pushed);
		return NULL;
	}

	pushed->on_disk = pushed->life > SHORT_LIFE_NS;
	pushed->of_this_boot = true;
	pushed->uptime = clock_read(CLOCK_BOOTTIME);
	pushed->wall = clock_read(CLOCK_REALTIME);

	return pushed;
}

/* Takes the bytes over */
static struct pushed *parse(const char *name, struct bytes *file)
{
	char *text = (char *)file->data, boot[SYSFS_LINE];
	uint64_t place, uptime, wall;
	struct pushed *pushed;
	size_t lines = 0;
	int len = 0;

	for (const char *at = text; (at = strchr(at, '\n')); at++)
		lines++;

	/* The first line and the last hold no key */
	if (lines > MAX_PUSHED_KEYS + 2 || !is_utf8(text, file->len) ||
	    sscanf(text, MAGIC " %19" SCNu64 " %40s %19" SCNu64 " %19" SCNu64 "%n", &place, boot,
		   &uptime, &wall, &len) != 4 || text + len != strchr(text, '\n') ||
	    (place | uptime | wall) >= MAX_NUMBER || strcmp(text + file->len - 2, "\n\n")) {
		free(text);
		errno = EINVAL;
		return NULL;
	}

	pushed = split(name, text, text + len + 1, lines - 2);
	pushed->place = place;
	pushed->of_this_boot = !strcmp(boot, boot_id());
	pushed->uptime = uptime;
	pushed->wall = wall;

	return pushed;
}

struct pushed *pushed_load(const struct spool *spool, const char *name)
{
	struct bytes file = { };
	struct pushed *pushed;
	struct error error;
	int errnum = -ENOENT;
	bool on_disk = false;

	/* The page in memory counts. It may just be moving there, so that is looked at twice. */
	for (int i = 0; i < 3 && errnum == -ENOENT; i++) {
		on_disk = i == 1;
		errnum = spool_read(spool, on_disk, name, MAX_HEAD_SIZE + MAX_KEYS_SIZE, &file);
	}
	if (errnum) {
		free(file.data);
		errno = -errnum;
		return NULL;
	}

	pushed = parse(name, &file);
	if (!pushed)
		return NULL;
	pushed->on_disk = on_disk;
	if (!check(pushed, spool->display, &error))
		return pushed;

	/* It waits for its owner, who may only have to install its font again */
	pushed->life = on_disk ? NEVER : SHORT_LIFE_NS;
	pushed->refusal = must_have(strdup(error.text));

	return pushed;
}

int pushed_save(const struct spool *spool, const struct pushed *pushed)
{
	char text[2 * MAX_HEAD_SIZE + MAX_KEYS_SIZE + MAX_PUSHED_KEYS];
	char *end = text;

	end += sprintf(end, MAGIC " %" PRId64 " %.40s %" PRId64 " %" PRId64 "\n", pushed->place,
		       *boot_id() ? boot_id() : "unknown", pushed->uptime, pushed->wall);
	for (size_t i = 0; i < pushed->count; i++)
		end += sprintf(end, "%s=%s\n", pushed->lines[i].name, pushed->lines[i].value);
	*end++ = '\n';

	return spool_write(spool, pushed->on_disk, pushed->name, text, end - text);
}

void pushed_free(struct pushed *pushed)
{
	if (pushed) {
		free(pushed->refusal);
		free(pushed->text);
	}
	free(pushed);
}

/* Within a boot, the wall clock plays no part */
int64_t pushed_left(const struct pushed *pushed, const struct moment *now)
{
	int64_t age = now->wall - pushed->wall;

	if (pushed->life == NEVER)
		return NEVER;
	if (pushed->of_this_boot)
		age = clock_read(CLOCK_BOOTTIME) - pushed->uptime;
	else if (!now->wall_is_set)
		return LEFT_UNKNOWN;

	return age < pushed->life ? pushed->life - age : 0;
}

bool pushed_is_misdated(const struct pushed *pushed, const struct moment *now)
{
	return pushed->on_disk && pushed->life != NEVER && pushed->of_this_boot &&
	       now->wall_is_set &&
	       llabs(pushed->wall - pushed->uptime - wall_at_boot()) > MAX_DRIFT_NS;
}

void pushed_tidy(const char *display, const struct moment *now)
{
	struct spool spool __cleanup(spool_close);
	struct error unused;

	if (spool_open(&spool, display, &unused) || spool_lock(&spool, &unused))
		return;

	for_each_name(name, spool_list(&spool)) {
		struct pushed *pushed = pushed_load(&spool, name);

		if (pushed && !pushed_left(pushed, now)) {
			spool_remove(&spool, pushed->on_disk, name);
		} else if (pushed && pushed_is_misdated(pushed, now)) {
			pushed->wall = wall_at_boot() + pushed->uptime;
			pushed_save(&spool, pushed);
		}
		pushed_free(pushed);
	}
}
