// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each display's retained topics: its state, status and reading, and its device for Home Assistant.
 *
 * A display that goes is only marked as offline. It may be just being made anew, and removing its
 * device would lose what the user has set in Home Assistant.
 */

#include <stdlib.h>
#include <string.h>

#include "mqtt.h"
#include "network/http/http.h"
#include "network/loop.h"

/* Changes are gathered for this long, so that a fade is a few messages */
#define GATHER_NS	(50 * NS_PER_MS)

/* udev makes a new display's spool a little later, and nothing tells us when */
#define SPOOL_TRIES	120
#define RETRY_NS	(500 * NS_PER_MS)

/* Home Assistant stores each reading, so they are looked at only this often */
#define READING_NS	(500 * NS_PER_MS)

struct report {
	struct report *next;
	char display[NAME_MAX + 1], level[MAX_LEVEL];
	char *state, *device, *status;	/* As the broker has them, or NULL */
	char *reading;			/* Likewise, but without its time */
	char owner[NAME_MAX + 1];	/* The display whose device has its sensor, if it has one */
	char unit[SYSFS_LINE];		/* That sensor's */
	unsigned int lit_level;
	unsigned int tries;		/* To find its spool */
	bool has_spool, present;
};

static struct report *reports;
static struct watch timer, reading_timer;
static char link_to_page[MAX_LINK];
static bool knows_link;

static void report_soon(void)
{
	if (outbox.client)
		timer.deadline = earlier(timer.deadline, now_ns() + GATHER_NS);
}

static struct report *find(const char *display)
{
	struct report *report = reports;

	while (report && strcmp(report->display, display))
		report = report->next;

	return report;
}

static struct report *add(const char *display)
{
	struct report *report = must_have(calloc(1, sizeof(*report)));

	snprintf(report->display, sizeof(report->display), "%s", display);
	level_of(display, report->level);
	report->next = reports;
	reports = report;

	return report;
}

static void forget_sent(struct report *report)
{
	free(report->state);
	free(report->device);
	free(report->status);
	free(report->reading);
	report->state = NULL;
	report->device = NULL;
	report->status = NULL;
	report->reading = NULL;
}

static void send_if_new(char **sent, const char *topic, const char *text)
{
	if (*sent && !strcmp(*sent, text))
		return;

	outbox_retain(topic, text);
	free(*sent);
	*sent = strdup(text);
}

/* Home Assistant writes each change into its database, so what scrolls by is left out */
static void send_state(struct report *report, struct json_object *state)
{
	static const char * const fleeting[] = {
		"frame", "message", "source", "alert", "timer", "reading",
	};
	int level = json_object_get_int(json_object_object_get(state, "brightness"));

	for (size_t i = 0; i < ARRAY_SIZE(fleeting); i++)
		json_object_object_del(state, fleeting[i]);
	json_object_object_add(state, "state", reply_string(level ? "ON" : "OFF"));
	if (level)
		report->lit_level = level;

	send_if_new(&report->state, topic_of(outbox.board, report->level, "state"),
		    reply_text(state));
}

static void send_device(struct report *report, struct json_object *state)
{
	struct json_object *device;
	char topic[MAX_TOPIC];

	device = discovery_make(outbox.board, report->level, state, link_to_page);
	for (const struct report *part = reports; part; part = part->next)
		if (!strcmp(part->owner, report->display))
			discovery_add_sensor(device, outbox.board, part->level,
					     part == report ? NULL : part->display, part->unit);
	send_if_new(&report->device, device_topic(report->level, topic), reply_text(device));
	json_object_put(device);
}

/* A reading that repeats is not sent again, so its time is that of the last change */
static void send_reading(struct report *report, struct json_object *reading)
{
	scoped_char *timed = must_have(strdup(reply_text(reading)));

	json_object_object_del(reading, "time");
	if (!report->reading || strcmp(report->reading, reply_text(reading))) {
		outbox_retain(topic_of(outbox.board, report->level, "reading"), timed);
		free(report->reading);
		report->reading = strdup(reply_text(reading));
	}
}

static void send_no_reading(struct report *report, const char *reason)
{
	struct json_object *reading = json_object_new_object();

	json_object_object_add(reading, "value", NULL);
	json_object_object_add(reading, "reason", reply_string(reason));
	send_reading(report, reading);
	json_object_put(reading);
}

/* A zone or a group's member has no device, so its sensor goes into that of the whole display */
static void announce_sensor(struct report *report, const char *unit)
{
	char parent[SYSFS_LINE], group[SYSFS_LINE];
	const char *whole = report->display;
	struct json_object *state;
	struct report *owner;

	/* The old value must not be seen with the new unit */
	if (*report->unit)
		send_no_reading(report, "the unit is changing");
	snprintf(report->unit, sizeof(report->unit), "%s", unit);

	whole = *sysfs_line(DISPLAYS, whole, "parent", parent) ? parent : whole;
	whole = *sysfs_line(DISPLAYS, whole, "group", group) ? group : whole;
	strcpy(report->owner, whole);

	owner = find(report->owner);
	state = owner ? state_read(owner->display) : NULL;
	if (state)
		send_device(owner, state);
	json_object_put(state);
}

/* Only a display that has had an instrument gets a sensor. Dashes keep the unit that it had. */
static void report_reading(struct report *report)
{
	struct json_object *reading = state_of_reading(report->display);
	const char *unit = json_object_get_string(json_object_object_get(reading, "unit"));

	if (reading && (!*report->owner || (unit && strcmp(unit, report->unit))))
		announce_sensor(report, unit ?: "");

	/* The last case clears a weight that the broker has kept from an earlier run */
	if (reading)
		send_reading(report, reading);
	else if (*report->owner)
		send_no_reading(report, "no instrument is attached");
	else
		send_if_new(&report->reading, topic_of(outbox.board, report->level, "reading"), "");
	json_object_put(reading);
}

/* A port gets its display and its protocol only after it has appeared, so any port counts */
static void plan_readings(void)
{
	char **ports = folder_list(PORTS);

	reading_timer.deadline = outbox.client && ports ? now_ns() + READING_NS : NEVER;
	names_free(&ports);
}

static void reading_timer_ready([[maybe_unused]] short revents)
{
	plan_readings();
	if (outbox_is_stuck())
		return;

	for (struct report *report = reports; report; report = report->next)
		report_reading(report);
}

/* Returns whether the display has just become able to take pages */
static bool report_on(const char *display)
{
	struct json_object *state = state_read(display);
	struct report *report;
	bool had_spool;

	if (!state)
		return false;

	report = find(display) ?: add(display);
	had_spool = report->has_spool;
	report->present = true;
	report->has_spool = notes_read(display, state, &timer.deadline);
	if (!report->has_spool && report->tries < SPOOL_TRIES) {
		report->tries++;
		timer.deadline = earlier(timer.deadline, now_ns() + RETRY_NS);
	}

	report_reading(report);
	if (!json_object_object_get(state, "parent") && !json_object_object_get(state, "group"))
		send_device(report, state);
	send_state(report, state);
	send_if_new(&report->status, topic_of(outbox.board, report->level, "status"), "online");
	json_object_put(state);

	return report->has_spool && !had_spool;
}

static void drop_the_absent(void)
{
	for (struct report **at = &reports, *report; (report = *at);) {
		if (report->present) {
			at = &report->next;
			continue;
		}
		outbox_retain(topic_of(outbox.board, report->level, "status"), "offline");
		if (*report->owner)
			send_no_reading(report, "the display has gone");
		*at = report->next;
		forget_sent(report);
		free(report);
	}
}

static void find_link(void)
{
	struct invitations invitations;
	struct error unused;
	struct site site;

	knows_link = true;
	*link_to_page = '\0';
	invitations_load(&invitations);
	if (invitations.count && !site_load(&site, &unused)) {
		link_best(&site, link_to_page);
		site_free(&site);
	}
}

/* Returns whether there is a new display for which the broker may have retained pages */
static bool report_on_all(void)
{
	bool has_new = false;

	if (!knows_link)
		find_link();
	for (struct report *report = reports; report; report = report->next)
		report->present = false;
	for_each_name(display, folder_list(DISPLAYS))
		has_new |= report_on(display);
	drop_the_absent();
	plan_readings();

	return has_new;
}

static void timer_ready([[maybe_unused]] short revents)
{
	timer.deadline = outbox.client && outbox_is_stuck() ? now_ns() + RETRY_NS : NEVER;
	if (!outbox_is_stuck() && report_on_all())
		outbox_subscribe();
}

static void take_change(unsigned int changed)
{
	if (changed & CHANGED_FILES)
		knows_link = false;
	report_soon();
}

void reports_open(void)
{
	timer = (struct watch){ -1, 0, NEVER, NULL, timer_ready };
	reading_timer = (struct watch){ -1, 0, NEVER, NULL, reading_timer_ready };
	loop_add(&timer);
	loop_add(&reading_timer);
	notes_open(report_soon);
	changes_listen(CHANGED_FILES | CHANGED_DISPLAYS | CHANGED_STATE, take_change);
}

void reports_send_all(void)
{
	for (struct report *report = reports; report; report = report->next)
		forget_sent(report);
	knows_link = false;
	report_on_all();
	outbox_retain(topic_of(outbox.board, NULL, "status"), "online");
}

const char *reports_display(const char *level)
{
	for (const struct report *report = reports; report; report = report->next)
		if (!strcmp(report->level, level))
			return report->display;

	return NULL;
}

unsigned int reports_lit_level(const char *display)
{
	const struct report *report = find(display);

	return report ? report->lit_level : 0;
}
