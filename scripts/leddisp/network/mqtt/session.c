// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the service connected to the broker, and never waits for it */

#include <string.h>
#include <sys/stat.h>

#include "mqtt.h"
#include "network/loop.h"

/* The pause before the next try doubles between these */
#define MIN_PAUSE_NS	NS_PER_S
#define MAX_PAUSE_NS	(16 * NS_PER_S)

#define MAX_READS	256	/* In one turn of the loop */

static struct broker broker;
static struct stat file;		/* From which that was read; zeros if there is none */

static const struct dial *wanted;	/* The result of any other is out of date */
static unsigned int dialling;
static struct dial *current;

static struct watch connection, dials;
static int64_t pause_ns, connected_at, last_heard;
static struct error last_trouble;

/* What the messages of one turn have brought */
static struct {
	unsigned int count;
	bool rival, forgotten;
} news;

static void hang_up(void)
{
	dial_free(current);
	current = NULL;
	wanted = NULL;
	outbox.client = NULL;
	dials.deadline = NEVER;
}

/* A broker that stays away for a week gets one line in the log */
static void try_later(const struct error *trouble)
{
	if (strcmp(trouble->text, last_trouble.text))
		log_line("no connection to the broker %s, port %u: %s", broker.host, broker.port,
			 trouble->text);
	last_trouble = *trouble;

	if (current && now_ns() - connected_at > pause_ns)
		pause_ns = MIN_PAUSE_NS;
	hang_up();
	dials.deadline = now_ns() + pause_ns;
	pause_ns = earlier(2 * pause_ns, MAX_PAUSE_NS);
}

static void on_message([[maybe_unused]] struct mosquitto *client, [[maybe_unused]] void *data,
		       const struct mosquitto_message *message)
{
	const char *end = message->topic;

	news.count++;
	if (!strcmp(end, HOME_ASSISTANT_STATUS)) {
		news.forgotten |= !message->retain && message_is(message, "online");
		return;
	}

	for (int i = 0; i < 2 && end; i++)
		end = strchr(end + !!*end, '/');
	if (!end)
		return;

	/* A board that has just given our name up leaves its will there */
	if (!strcmp(end, "/board"))
		news.rival |= message->payloadlen && !message_is(message, board_id());
	else if (!strcmp(end, "/status"))
		news.forgotten |= !message->retain && message_is(message, "offline");
	else
		inbox_add(message);
}

/* The library sends a ping once either side has been silent this long, and gives up at the next */
static int64_t keepalive_due(void)
{
	return earlier(last_heard, outbox.last_sent) + broker.keepalive * NS_PER_S;
}

static void prepare(void)
{
	connection.fd = current ? mosquitto_socket(current->client) : -1;
	connection.events = (inbox_is_full() ? 0 : POLLIN) | (outbox_is_stuck() ? POLLOUT : 0);
	connection.deadline = !current ? NEVER : connection.fd < 0 ? 0 : keepalive_due();
}

/* The library reads one packet a call */
static int read_all(void)
{
	unsigned int before;
	int code;

	news.count = 0;
	do {
		before = news.count;
		code = mosquitto_loop_read(current->client, 1);
	} while (!code && news.count > before && news.count < MAX_READS && !inbox_is_full());
	last_heard = now_ns();

	return code;
}

static int exchange(short revents)
{
	int code = revents & ~POLLOUT ? read_all() : 0;

	if (!code && revents & POLLOUT) {
		code = mosquitto_loop_write(current->client, 1);
		outbox.last_sent = now_ns();
	}
	if (!code && now_ns() >= keepalive_due()) {
		code = mosquitto_loop_misc(current->client);
		last_heard = now_ns();
		outbox.last_sent = last_heard;
	}

	return code ?: mosquitto_socket(current->client) < 0 ? MOSQ_ERR_CONN_LOST : 0;
}

static void connection_ready(short revents)
{
	struct error trouble;
	int code;

	if (!current)
		return;

	news.rival = false;
	code = exchange(revents);
	if (code || news.rival) {
		fail(&trouble, "%s", news.rival ? "another board has taken our name" :
				     code == MOSQ_ERR_KEEPALIVE ? "it has stopped answering" :
								  "the connection was lost");
		try_later(&trouble);
	} else if (news.forgotten && !outbox_is_stuck()) {
		news.forgotten = false;
		reports_send_all();
	}
}

static void begin(struct dial *dial)
{
	if (strcmp(broker.name, dial->broker.name))
		log_line("another board has the name %s; 'leddisp mqtt --name' can take it over",
			 broker.name);
	memcpy(broker.name, dial->broker.name, sizeof(broker.name));
	log_line("connected to the broker %s, port %u, as leddisp/%s", broker.host, broker.port,
		 broker.name);
	*last_trouble.text = '\0';

	current = dial;
	connected_at = now_ns();
	last_heard = connected_at;
	outbox = (struct outbox){ dial->client, broker.name, connected_at };
	mosquitto_message_callback_set(dial->client, on_message);

	/* Whoever sees "online" may send at once, so the subscription comes first */
	mosquitto_subscribe(dial->client, NULL, HOME_ASSISTANT_STATUS, 0);
	outbox_subscribe();
	reports_send_all();
}

static void dial_now(void)
{
	struct error error;

	dials.deadline = NEVER;
	wanted = dial_start(&broker, DIAL_SERVICE, &error);
	if (wanted)
		dialling++;
	else
		try_later(&error);
}

static void dials_ready(short revents)
{
	struct dial *dial = revents ? dials_take() : NULL;

	if (!dial) {
		dial_now();
		return;
	}

	dialling--;
	if (dial == wanted && dial->client) {
		wanted = NULL;
		begin(dial);
		return;
	}
	if (dial == wanted)
		try_later(&dial->error);
	dial_free(dial);
}

/* Each run of "leddisp mqtt" makes a new file, and so a new connection */
static void take_settings([[maybe_unused]] unsigned int changed)
{
	static bool reporting;
	struct stat now = { };
	struct error error;

	stat(SERVE_FOLDER "/" BROKER_FILE, &now);
	if (now.st_ino == file.st_ino && !memcmp(&now.st_ctim, &file.st_ctim, sizeof(now.st_ctim)))
		return;
	file = now;

	hang_up();
	if (!file.st_ino)
		return;
	if (broker_load(&broker, &error)) {
		log_line("%s", error.text);
		return;
	}

	/* Without a broker, a change of a display need not wake the service */
	if (!reporting)
		reports_open();
	reporting = true;
	*last_trouble.text = '\0';
	pause_ns = MIN_PAUSE_NS;
	dial_now();
}

void mqtt_start(void)
{
	connection = (struct watch){ -1, 0, NEVER, prepare, connection_ready };
	dials = (struct watch){ dials_open(), POLLIN, NEVER, NULL, dials_ready };
	loop_add(&connection);
	loop_add(&dials);
	inbox_open();
	changes_listen(CHANGED_FILES, take_settings);
	take_settings(CHANGED_FILES);
}

bool mqtt_stop(void)
{
	hang_up();

	return dialling;
}
