// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Connects to the broker, logs in, and makes sure that no other board has our name.
 *
 * A board claims its name by retaining its ID under leddisp/NAME/board. One that finds another's
 * ID there adds the start of its own to the name.
 */

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mqtt.h"

#define SYSTEM_AUTHORITIES	ROOT "/etc/ssl/certs"

#define SUFFIX_DIGITS	6

/* The answers to a login in MQTT 3.1.1 that blame the user or the password */
#define BAD_LOGIN	4
#define NOT_AUTHORISED	5

/* A thread hands its dial back by writing the pointer into this pipe */
static int ended[2];

bool message_is(const struct mosquitto_message *message, const char *text)
{
	return (size_t)message->payloadlen == strlen(text) &&
	       (!*text || !memcmp(message->payload, text, message->payloadlen));
}

static void on_connect([[maybe_unused]] struct mosquitto *client, void *data, int answer)
{
	struct dial *dial = data;

	dial->answer = answer;
}

static void on_subscribe([[maybe_unused]] struct mosquitto *client, void *data,
			 [[maybe_unused]] int id, [[maybe_unused]] int count,
			 [[maybe_unused]] const int *granted)
{
	struct dial *dial = data;

	dial->awaited--;
}

static void on_claim([[maybe_unused]] struct mosquitto *client, void *data,
		     const struct mosquitto_message *message)
{
	struct dial *dial = data;
	bool ours = message_is(message, board_id());

	dial->taken = !ours && message->payloadlen;
	dial->claimed |= ours && !message->retain;
}

/* Only the library's log tells why TLS has failed, and its first line is the most exact */
static void on_log([[maybe_unused]] struct mosquitto *client, void *data, int level,
		   const char *text)
{
	struct dial *dial = data;

	if (level == MOSQ_LOG_ERR && !*dial->tls_error)
		snprintf(dial->tls_error, sizeof(dial->tls_error), "%s", text);
}

/* @code is a result of the library's, with errno as that left it */
static int explain(struct dial *dial, int code)
{
	const struct broker *broker = &dial->broker;
	struct error *error = &dial->error;

	if (dial->answer == BAD_LOGIN || dial->answer == NOT_AUTHORISED)
		return fail(error, *broker->user ? "it refuses this user or this password" :
						   "it wants a user and a password; add --user NAME");
	if (dial->answer > 0)
		return fail(error, "%s", mosquitto_connack_string(dial->answer));
	if (code == MOSQ_ERR_EAI)
		return fail(error, "its name cannot be looked up: %s", gai_strerror(errno));
	if (strstr(dial->tls_error, "host name verification"))
		return fail(error, "its certificate is for another name than %s", broker->host);
	if (strstr(dial->tls_error, "certificate verify"))
		return fail(error,
			    "its certificate has expired or is not trusted; --ca FILE names the authority that has signed it");
	if (*dial->tls_error)
		return fail(error, "TLS has failed: %s", dial->tls_error);
	if (dial->answer < 0 && (code != MOSQ_ERR_ERRNO || errno == ECONNRESET || errno == EPIPE))
		return fail(error,
			    "it does not answer as a broker does. Is the port right, and is it one %s TLS?",
			    broker->tls ? "with" : "without");

	return fail(error, "%s", mosquitto_strerror(code));
}

/* Waits for the next packet. @silence is the message if none comes in time. */
static int step(struct dial *dial, const char *silence)
{
	int64_t left = dial->deadline - now_ns();
	int code;

	if (left <= 0)
		return fail(&dial->error, "%s", silence);
	code = mosquitto_loop(dial->client, left / NS_PER_MS + 1, 1);

	return code ? explain(dial, code) : 0;
}

/* Nothing marks the last retained message, but the answer to a later request comes after it */
int dial_fetch(struct dial *dial, const char *topic)
{
	dial->deadline = now_ns() + DIAL_SECONDS * NS_PER_S;
	dial->awaited = 2;
	mosquitto_subscribe(dial->client, NULL, topic, 0);
	mosquitto_subscribe(dial->client, NULL, topic_of(dial->broker.name, NULL, "board"), 0);
	while (dial->awaited)
		if (step(dial, "it has stopped answering"))
			return -1;

	return 0;
}

static int configure(struct dial *dial)
{
	const struct broker *broker = &dial->broker;
	struct mosquitto *client = dial->client;
	bool own = *broker->authority;

	mosquitto_connect_callback_set(client, on_connect);
	mosquitto_subscribe_callback_set(client, on_subscribe);
	mosquitto_message_callback_set(client, on_claim);
	mosquitto_log_callback_set(client, on_log);
	mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);

	if (dial->purpose == DIAL_SERVICE)
		mosquitto_will_set(client, topic_of(broker->name, NULL, "status"),
				   strlen("offline"), "offline", 0, true);
	if (*broker->user && mosquitto_username_pw_set(client, broker->user, broker->password))
		return fail(&dial->error, "a user's name is UTF-8, without control characters");
	if (broker->tls && mosquitto_tls_set(client, own ? broker->authority : NULL,
					     own ? NULL : SYSTEM_AUTHORITIES, NULL, NULL, NULL))
		return fail(&dial->error, "cannot read %s", broker->authority);

	return 0;
}

/* With the same client ID, a broker ends a connection that it has not yet found to be dead */
static int log_in(struct dial *dial)
{
	const struct broker *broker = &dial->broker;
	const char *id = formatted("leddisp%s%s", board_id(),
				   dial->purpose == DIAL_SERVICE ? "" : "cmd");
	int code;

	dial->answer = -1;
	dial->taken = false;
	dial->claimed = false;
	mosquitto_destroy(dial->client);
	dial->client = mosquitto_new(id, true, dial);
	if (!dial->client)
		return fail_errno(&dial->error, "cannot make a client");
	if (configure(dial))
		return -1;

	code = mosquitto_connect(dial->client, broker->host, broker->port, broker->keepalive);
	if (code)
		return explain(dial, code);
	dial->deadline = now_ns() + DIAL_SECONDS * NS_PER_S;
	while (dial->answer)
		if (step(dial, "it takes the connection, but does not answer"))
			return -1;

	return dial_fetch(dial, topic_of(broker->name, NULL, "board"));
}

/*
 * If the user may not send a message, a broker drops it or hangs up, and never says why.
 * So ours must come back. Before it, the command tries a message that Home Assistant ignores.
 */
static int claim(struct dial *dial)
{
	static const char denied[] = "this user must be allowed leddisp/# and homeassistant/#";
	char *name = dial->broker.name;

	if (log_in(dial))
		return -1;
	if (dial->taken && dial->purpose != DIAL_TAKE_NAME) {
		mosquitto_disconnect(dial->client);
		sprintf(name + strnlen(name, MAX_BOARD_NAME - SUFFIX_DIGITS - 1), "-%.*s",
			SUFFIX_DIGITS, board_id());
		if (log_in(dial))
			return -1;
	}

	if (dial->purpose != DIAL_SERVICE)
		mosquitto_publish(dial->client, NULL, "homeassistant/leddisp", 0, NULL, 0, false);
	mosquitto_publish(dial->client, NULL, topic_of(name, NULL, "board"), strlen(board_id()),
			  board_id(), 0, true);
	while (!dial->claimed)
		if (step(dial, denied))
			return fail(&dial->error, "%s", denied);

	return 0;
}

static void *run(void *data)
{
	struct dial *dial = data;

	if (claim(dial)) {
		mosquitto_destroy(dial->client);
		dial->client = NULL;
	} else {
		mosquitto_log_callback_set(dial->client, NULL);
	}
	if (write(ended[1], &data, sizeof(data)) < 0)
		dial_free(dial);

	return NULL;
}

int dials_open(void)
{
	/* These two are not for threads */
	board_id();
	mosquitto_lib_init();
	must_open(pipe2(ended, O_CLOEXEC));

	return ended[0];
}

const struct dial *dial_start(const struct broker *broker, enum dial_purpose purpose,
			      struct error *error)
{
	struct dial *dial = must_have(malloc(sizeof(*dial)));
	sigset_t all, before;
	pthread_t thread;

	*dial = (struct dial){ .broker = *broker, .purpose = purpose };

	/* The thread must not take a signal that the loop waits for */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	errno = pthread_create(&thread, NULL, run, dial);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (!errno && !pthread_detach(thread))
		return dial;

	fail_errno(error, "cannot start a thread");
	free(dial);

	return NULL;
}

struct dial *dials_take(void)
{
	void *dial;

	return read(ended[0], &dial, sizeof(dial)) == sizeof(dial) ? dial : NULL;
}

void dial_free(struct dial *dial)
{
	if (dial)
		mosquitto_destroy(dial->client);
	free(dial);
}
