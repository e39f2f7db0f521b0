/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What can be done to a display from the network. Nothing here knows HTTP or MQTT. */
#ifndef OPERATIONS_H
#define OPERATIONS_H

#include <json-c/json.h>

#include "base/base.h"

#define SERVE_FOLDER	ROOT "/etc/leddisp/serve"

#define MAX_BODY	8192
#define MAX_KEYS	32

/*
 * The status in struct error, with HTTP's numbers. A refusal has changed nothing, and its
 * message is for the sender. After FAILED the cause is in the log, since it may name a path.
 */
enum refusal {
	REFUSED = 400,
	FORBIDDEN = 403,
	MISSING = 404,
	TOO_LARGE = 413,
	TOO_MANY = 429,
	FAILED = 500,
};

/* A body as the lines of a file. Its pointers are valid until keys_free(). */
struct keys {
	struct config_line lines[MAX_KEYS];
	size_t count;
	bool plain;		/* It was no JSON, and is the one key "text" */
	struct json_object *json;
};

/* keys.c: an empty body has no keys. Call keys_free() after a failure too. */
int keys_parse(struct keys *keys, const void *body, size_t len, struct error *error);
void keys_free(struct keys *keys);

/* Returns the value of the key @name, in any letter case, or NULL */
const char *keys_value(const struct keys *keys, const char *name);

struct request {
	const char *sender;	/* Up to 32 bytes. Each sender has a limit of alerts. */
	bool guest;
	const char *display;	/* As it was sent; so is @page */
	const char *page;
	struct keys keys;
};

/* An operation gives an answer for the caller to put, or NULL and a refusal in @error */
typedef struct json_object *(operation)(const struct request *request, struct error *error);

/* operations.c: Documentation/api.rst has their keys and their answers */
operation op_displays, op_state, op_set, op_pages, op_page_put, op_page_delete, op_next, op_alert,
	op_dismiss, op_timer, op_timer_end;

/* As op_set(), without the state for an answer, which costs far more than the change */
operation op_set_quietly;

/* state.c: the object that op_state() answers, or NULL if the display has gone */
struct json_object *state_read(const char *display);

/* The newest reading of the instrument that is attached to @display, or NULL if none is */
struct json_object *state_of_reading(const char *display);

/* reply.c: a string in which each byte that is not UTF-8 has become U+FFFD */
struct json_object *reply_string(const char *text);

/* {"error": "..."} */
struct json_object *reply_error(const struct error *error);

/* One line, which lasts until @json is changed or put */
const char *reply_text(struct json_object *json);

/* As warnx(), but no text of a sender can end the line or steer a terminal */
[[gnu::format(printf, 1, 2)]] void log_line(const char *format, ...);

#endif /* OPERATIONS_H */
