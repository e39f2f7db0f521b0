/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MQTT and Home Assistant, on libmosquitto. Documentation/api.rst has the topics. */
#ifndef MQTT_H
#define MQTT_H

#include <mosquitto.h>

#include "network/operations.h"

/* In SERVE_FOLDER. Only "leddisp mqtt" writes them. */
#define BROKER_FILE	"mqtt.json"
#define AUTHORITY_FILE	"mqtt-ca.pem"

#define MAX_BOARD_NAME	63
#define MAX_PASSWORD	1024
#define MIN_KEEPALIVE	5
#define MAX_KEEPALIVE	3600

struct broker {
	char host[NAME_MAX + 1];
	unsigned int port;
	char user[NAME_MAX + 1];		/* Empty for none */
	char password[MAX_PASSWORD + 1];
	bool tls;
	char authority[PATH_MAX];		/* A file of certificates; empty for the system's */
	unsigned int keepalive;			/* In seconds */
	char name[MAX_BOARD_NAME + 1];		/* This board's, as in leddisp/NAME/kitchen */
};

/* broker.c: no message of these quotes the file, since that holds the password */
int broker_load(struct broker *broker, struct error *error);
int broker_store(const struct broker *broker, struct error *error);

/* topics.c */
#define MAX_LEVEL	(3 * NAME_MAX + 1)
#define MAX_TOPIC	(MAX_LEVEL + 128)
#define MAX_ID		48

#define HOME_ASSISTANT_STATUS	"homeassistant/status"

/* Twelve hex digits, which differ also between boards whose cards are copies of one another */
const char *board_id(void);

/* A display's name as one level of a topic. Returns @level. */
char *level_of(const char *display, char level[MAX_LEVEL]);

/* leddisp/BOARD/LEVEL/END, or without a @level leddisp/BOARD/END. Returns @topic. */
char *topic_format(char topic[MAX_TOPIC], const char *board, const char *level, const char *end);
#define topic_of(board, level, end)	topic_format((char[MAX_TOPIC]) { }, board, level, end)

/* The ID of a display's device in Home Assistant, and the topic that describes it */
char *device_id(const char *level, char id[MAX_ID]);
char *device_topic(const char *level, char topic[MAX_TOPIC]);

/* dial.c: connects and logs in. That may block for minutes, so it has a thread of its own. */
#define DIAL_SECONDS	10

struct dial {
	struct broker broker;		/* Its name changes if another board has that one */
	enum dial_purpose {
		DIAL_SERVICE,		/* Leaves a will */
		DIAL_COMMAND,
		DIAL_TAKE_NAME,		/* As a command, but keeps the name in any case */
	} purpose;
	struct mosquitto *client;	/* NULL after a failure */
	struct error error;

	/* The rest is dial.c's own */
	int64_t deadline;
	int answer;			/* The broker's to the login, or -1 */
	unsigned int awaited;		/* Subscriptions that it has yet to confirm */
	bool taken, claimed;
	char tls_error[256];
};

/* Returns a descriptor that is readable once a dial has ended */
int dials_open(void);

/* Returns NULL after a failure. Nothing of the dial may be used until dials_take() has given it. */
const struct dial *dial_start(const struct broker *broker, enum dial_purpose purpose,
			      struct error *error);
struct dial *dials_take(void);
void dial_free(struct dial *dial);

/* Subscribes, and waits until the topic's retained messages have gone to the client's callback */
int dial_fetch(struct dial *dial, const char *topic);

/* Whether @message has this text as its payload */
bool message_is(const struct mosquitto_message *message, const char *text);

/* outbox.c: the service's connection, as far as sending goes. Without one, nothing is sent. */
extern struct outbox {
	struct mosquitto *client;
	const char *board;
	int64_t last_sent;
} outbox;

void outbox_retain(const char *topic, const char *text);

/* The broker replays what it has retained under the board's topic, each time that this is called */
void outbox_subscribe(void);

/* Tells the log and the topic "error" of this level */
void outbox_refusal(const char *level, const char *topic, const struct error *error);

/* Whether the broker has yet to take what was sent. Whatever can wait must then wait. */
bool outbox_is_stuck(void);

/* discovery.c: the device for a display that has this state. @link is its web page, or empty. */
struct json_object *discovery_make(const char *board, const char *level, struct json_object *state,
				   const char *link);

/* Adds a sensor to that @device, for the readings at @level. @zone is its name, or NULL. */
void discovery_add_sensor(struct json_object *device, const char *board, const char *level,
			  const char *zone, const char *unit);

/* notes.c: the pushed page that Home Assistant's text stands for */
#define NOTE_PAGE	"note"

/* @changed is called when a note that has been read may have changed */
void notes_open(void (*changed)(void));

/* Adds "note" to @state, and may bring @expiry forward. Fails if the display has no spool yet. */
bool notes_read(const char *display, struct json_object *state, int64_t *expiry);

/* reports.c: keeps the broker's copy of each display's state and discovery true */
void reports_open(void);

/* Sends it all, as after a new connection */
void reports_send_all(void);

/* Returns the name of the display that has this level, or NULL */
const char *reports_display(const char *level);

/* The last brightness but 0 that the display has had, or 0 */
unsigned int reports_lit_level(const char *display);

/* inbox.c: the messages that have come, obeyed in order, a few in each turn of the loop */
void inbox_open(void);

/* @message is under the board's topic */
void inbox_add(const struct mosquitto_message *message);
bool inbox_is_full(void);

/* session.c: from now on the service is connected whenever BROKER_FILE names a broker */
void mqtt_start(void);

/* The broker then sends the will. Returns whether a thread is still dialling. */
bool mqtt_stop(void);

#endif /* MQTT_H */
