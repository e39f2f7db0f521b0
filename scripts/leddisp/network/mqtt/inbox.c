// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns messages into operations.
 *
 * A sender may be quicker than the SD card. So messages are read at once, and wait here, where one
 * that has fallen behind can give way to a later one that would replace it anyway.
 */

#include <stdlib.h>
#include <string.h>

#include "mqtt.h"
#include "network/loop.h"

#define SENDER		"(mqtt)"

#define MAX_WAITING	128
#define LATE_NS		(100 * NS_PER_MS)

/* HTTP has its turn after this long */
#define TURN_NS		(5 * NS_PER_MS)

struct letter {
	struct letter *next;
	int64_t arrival;
	bool replayed;
	size_t len;		/* If that is over MAX_BODY, the body has not been kept */
	char *body;
	char topic[];
};

static struct letter *first, **last = &first;
static size_t waiting;
static bool behind;		/* Until the inbox is empty again */
static struct watch turn;

/* Home Assistant's light says "ON" without a brightness, and means the one that it last had */
static struct json_object *op_light(const struct request *request, struct error *error)
{
	const char *state = keys_value(&request->keys, request->keys.plain ? "text" : "state");
	const char *brightness = keys_value(&request->keys, "brightness");
	struct request set = { .sender = SENDER, .display = request->display, .keys.count = 1 };
	char usual[16];
	bool on;

	if (!state || !truth_parse(state, &on)) {
		fail_with(error, REFUSED,
			  "a light takes ON, OFF, or {\"state\": \"ON\", \"brightness\": 8}");
		return NULL;
	}

	sprintf(usual, "%u", backlight_read(request->display, "brightness") ?:
			     reports_lit_level(request->display) ?:
			     (backlight_read(request->display, "max_brightness") + 1) / 2);
	set.keys.lines[0].name = "brightness";
	set.keys.lines[0].value = on ? brightness ?: usual : "0";

	return op_set_quietly(&set, error);
}

static const struct route {
	const char *name;
	operation *full, *empty;
} routes[] = {
	{ "page", op_page_put, op_page_delete },
	{ "alert", op_alert, op_dismiss },
	{ "set", op_set_quietly, op_set_quietly },
	{ "next", op_next, op_next },
	{ "timer", op_timer, op_timer_end },
	{ "light", op_light, op_light },
};

/* Takes the end of a topic, such as "alert" or "page/oven", and cuts the page's name off it */
static const struct route *find_route(char *end, const char **page)
{
	const char *name = strsep(&end, "/");

	*page = end;
	for (size_t i = 0; name && i < ARRAY_SIZE(routes); i++)
		if (!strcmp(name, routes[i].name) && !end == !!strcmp(name, "page"))
			return &routes[i];

	return NULL;
}

/* Of all that a broker replays, only a page that never expires is still true */
static bool stays_true(const struct route *route, const struct keys *keys)
{
	const char *expires = keys_value(keys, "expires");

	return route && route->full == op_page_put && expires && !strcasecmp(expires, "never");
}

static bool is_empty(const struct keys *keys)
{
	return !keys->json || (keys->plain && !*keys->lines[0].value);
}

static int perform(const struct route *route, const struct request *request, struct error *error)
{
	struct json_object *answer;

	if (!route)
		return fail_with(error, MISSING,
				 "there is no such topic; a display has page/NAME, alert, timer, next, set and light");

	answer = (is_empty(&request->keys) ? route->empty : route->full)(request, error);
	json_object_put(answer);

	return answer ? 0 : -1;
}

/* @level and @end are the parts of the letter's topic; @end is NULL if it has no more */
static void obey(const struct letter *letter, const char *level, char *end)
{
	const char *known = reports_display(level);
	struct request request = { .sender = SENDER, .display = known ?: level };
	const struct route *route = find_route(end, &request.page);
	struct error error;
	int ret = keys_parse(&request.keys, letter->body, letter->len, &error);

	if (!letter->replayed || (!ret && known && stays_true(route, &request.keys))) {
		if (ret || perform(route, &request, &error))
			outbox_refusal(strlen(level) < MAX_LEVEL ? level : NULL, letter->topic,
				       &error);
	}
	keys_free(&request.keys);
}

/* What we have sent comes back too. That finds a display which went while we were not connected. */
static void open_letter(const struct letter *letter)
{
	scoped_char *copy = must_have(strdup(letter->topic));
	char *end = copy, *level = NULL;

	for (int i = 0; i < 3; i++)
		level = strsep(&end, "/");

	if (!level || !strcmp(end ?: level, "error") || !strcmp(end ?: "", "state") ||
	    !strcmp(end ?: "", "reading"))
		return;
	if (strcmp(end ?: "", "status"))
		obey(letter, level, end);
	else if (letter->replayed && !reports_display(level) && !strcmp(letter->body, "online"))
		outbox_retain(letter->topic, "offline");
}

/* Each alert and each "next" counts, and "set" may name other settings than the next one does */
static bool is_overtaken(const struct letter *letter)
{
	char name[8] = "";

	if (sscanf(letter->topic, "leddisp/%*[^/]/%*[^/]/%7[^/]", name) != 1 ||
	    (strcmp(name, "page") && strcmp(name, "timer")))
		return false;

	for (const struct letter *later = letter->next; later; later = later->next)
		if (!later->replayed && !strcmp(later->topic, letter->topic))
			return true;

	return false;
}

static void take_turn([[maybe_unused]] short revents)
{
	for (int64_t now = now_ns(), end = now + TURN_NS; first && now < end; now = now_ns()) {
		struct letter *letter = first;

		behind |= now - letter->arrival > LATE_NS || inbox_is_full();
		if (!behind || !is_overtaken(letter))
			open_letter(letter);
		first = letter->next;
		waiting--;
		free(letter);
	}

	if (!first) {
		last = &first;
		behind = false;
		turn.deadline = NEVER;
	}
}

void inbox_open(void)
{
	turn = (struct watch){ -1, 0, NEVER, NULL, take_turn };
	loop_add(&turn);
}

void inbox_add(const struct mosquitto_message *message)
{
	size_t kept = message->payloadlen > MAX_BODY ? 0 : message->payloadlen;
	size_t size = sizeof(struct letter) + strlen(message->topic) + kept + 2;
	struct letter *letter = must_have(calloc(1, size));

	letter->arrival = now_ns();
	letter->replayed = message->retain;
	letter->len = message->payloadlen;
	letter->body = stpcpy(letter->topic, message->topic) + 1;
	if (kept)
		memcpy(letter->body, message->payload, kept);

	*last = letter;
	last = &letter->next;
	waiting++;
	turn.deadline = 0;
}

bool inbox_is_full(void)
{
	return waiting >= MAX_WAITING;
}
