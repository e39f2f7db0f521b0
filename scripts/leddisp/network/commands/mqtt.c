// SPDX-License-Identifier: GPL-2.0-or-later
/* leddisp mqtt: tries a broker, and stores it for the service */

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/commands/commands.h"
#include "network/folder.h"
#include "network/mqtt/mqtt.h"

#define PLAIN_PORT	1883
#define TLS_PORT	8883
#define KEEPALIVE	30

static struct {
	const char *user, *authority, *name, *keepalive;
	bool tls, off;
} given;

/* The message leaves the address out, since a URL may hold a password */
static void take_address(struct broker *broker, char *host)
{
	char *port = strrchr(host, ':'), *bracket = strchr(host, ']');

	if (*host == '[' && bracket && (!bracket[1] || bracket + 1 == port)) {
		port = bracket[1] ? port : NULL;
		*bracket = '\0';
		host++;
	} else if (port != strchr(host, ':')) {
		port = NULL;
	}
	if (port)
		*port++ = '\0';

	broker->port = broker->tls ? TLS_PORT : PLAIN_PORT;
	if (!*host || host[strspn(host, ALPHANUMERICS "-_.:%")] || strlen(host) > NAME_MAX ||
	    (port && !number_parse(port, 1, UINT16_MAX, &broker->port)))
		usage_error("name the broker as HOST or HOST:PORT, and not by a URL");
	strcpy(broker->host, host);
}

/* The name stays once it is stored, so that a new host name breaks no automation */
static void take_name(struct broker *broker)
{
	struct broker old;
	struct error unused;

	if (given.name && !is_plain_name(given.name, MAX_BOARD_NAME))
		usage_error("--name has up to %u letters, digits, - and _", MAX_BOARD_NAME);

	if (given.name)
		strcpy(broker->name, given.name);
	else if (!broker_load(&old, &unused))
		strcpy(broker->name, old.name);
	else
		gethostname(broker->name, MAX_BOARD_NAME);
	broker->name[strspn(broker->name, ALPHANUMERICS "-_")] = '\0';
	if (!*broker->name)
		strcpy(broker->name, "sign");
}

static void take_keepalive(struct broker *broker)
{
	int64_t ns = KEEPALIVE * NS_PER_S;

	if (given.keepalive && (!duration_parse(given.keepalive, &ns) ||
				ns < MIN_KEEPALIVE * NS_PER_S || ns > MAX_KEEPALIVE * NS_PER_S))
		usage_error("--keepalive is %us to %s, not '%s'", MIN_KEEPALIVE,
			    duration_text(MAX_KEEPALIVE * NS_PER_S), given.keepalive);
	broker->keepalive = ns / NS_PER_S;
}

/* Returns the text of the file, of which the service gets a copy */
static char *take_authority(struct broker *broker)
{
	struct bytes file = { };
	struct error error;

	if (bytes_read_file(&file, given.authority, 1, &error))
		die(&error);
	if (!file.len || !strstr((char *)file.data, "-----BEGIN CERTIFICATE-----"))
		errx(1, "%s has no certificate in the PEM format", given.authority);
	snprintf(broker->authority, sizeof(broker->authority), "%s", given.authority);

	return (char *)file.data;
}

static void take_login(struct broker *broker)
{
	char *line = NULL;
	size_t size;

	if (!*given.user || strlen(given.user) > NAME_MAX)
		usage_error("--user has 1 to %u bytes", NAME_MAX);
	strcpy(broker->user, given.user);

	if (isatty(STDIN_FILENO))
		line = getpass("The user's password at the broker: ");
	else if (getline(&line, &size, stdin) < 0)
		line = NULL;
	if (!line)
		errx(1, "without a terminal, the password must be the first line of the input");

	line += mark_length(line, strlen(line));
	line[strcspn(line, "\r\n")] = '\0';
	if (strlen(line) > MAX_PASSWORD)
		errx(1, "a password has at most %u bytes", MAX_PASSWORD);
	strcpy(broker->password, line);
}

/* @outcome ends the message if this fails. The thread may still run then, so exit() is not safe. */
static struct dial *dial_or_exit(const struct broker *broker, enum dial_purpose purpose,
				 const char *outcome, int status)
{
	struct pollfd ended = { dials_open(), POLLIN, 0 };
	struct error error;
	struct dial *dial;

	if (!dial_start(broker, purpose, &error))
		die(&error);
	dial = poll(&ended, 1, 2 * DIAL_SECONDS * 1000) > 0 ? dials_take() : NULL;
	if (dial && dial->client)
		return dial;

	warnx("cannot use the broker %s, port %u: %s", broker->host, broker->port,
	      dial ? dial->error.text : "it does not answer");
	warnx("%s", outcome);
	_exit(status);
}

static void print_topics(const struct broker *broker)
{
	char **displays = folder_list(DISPLAYS);
	char level[MAX_LEVEL];

	printf("The broker %s has let us in. The service stays connected from now on.\n",
	       broker->host);
	puts("Home Assistant finds each display by itself. The topics are under:\n");
	if (!displays)
		printf("  leddisp/%s/DISPLAY\n", broker->name);
	for_each_name(display, displays)
		printf("  leddisp/%s/%s\n", broker->name, level_of(display, level));
}

static void turn_on(char *address)
{
	struct broker broker = { .tls = given.tls || given.authority };
	char *authority = NULL;
	struct error error;
	struct dial *dial;

	take_address(&broker, address);
	take_keepalive(&broker);
	if (folder_lock(&error))
		die(&error);
	take_name(&broker);
	if (given.authority)
		authority = take_authority(&broker);
	if (given.user)
		take_login(&broker);

	dial = dial_or_exit(&broker, given.name ? DIAL_TAKE_NAME : DIAL_COMMAND,
			    "nothing has been changed", 1);
	mosquitto_disconnect(dial->client);
	if (strcmp(broker.name, dial->broker.name))
		printf("Another board has the name %s there, so this one is %s. See --name.\n",
		       broker.name, dial->broker.name);

	broker = dial->broker;
	strcpy(broker.authority, authority ? SERVE_FOLDER "/" AUTHORITY_FILE : "");
	if ((authority && folder_write(AUTHORITY_FILE, authority, &error)) ||
	    broker_store(&broker, &error) ||
	    (!authority && folder_remove(AUTHORITY_FILE, &error)) || folder_start_service(&error))
		die(&error);
	print_topics(&broker);
}

static void clear(struct dial *dial, const char *topic)
{
	mosquitto_publish(dial->client, NULL, topic, 0, NULL, 0, true);
}

/* Every display that the broker has ever heard of has a status there */
static void clear_display([[maybe_unused]] struct mosquitto *client, void *data,
			  const struct mosquitto_message *message)
{
	char level[MAX_LEVEL], topic[MAX_TOPIC], end;
	struct dial *dial = data;

	if (!message->retain ||
	    sscanf(message->topic, "leddisp/%*[^/]/%255[^/]%c", level, &end) != 2)
		return;

	clear(dial, device_topic(level, topic));
	clear(dial, topic_of(dial->broker.name, level, "state"));
	clear(dial, topic_of(dial->broker.name, level, "reading"));
	clear(dial, message->topic);
}

static void turn_off(void)
{
	static const char left[] = "MQTT is off, but you must delete the devices in Home Assistant";
	struct broker broker;
	struct error error;
	struct dial *dial;
	bool known;

	if (folder_lock(&error))
		die(&error);
	known = !broker_load(&broker, &error);
	if (folder_remove(BROKER_FILE, &error))
		die(&error);

	if (known) {
		dial = dial_or_exit(&broker, DIAL_COMMAND, left, 0);
		mosquitto_message_callback_set(dial->client, clear_display);
		known = !dial_fetch(dial, topic_of(dial->broker.name, "+", "status"));
		clear(dial, topic_of(dial->broker.name, NULL, "status"));
		clear(dial, topic_of(dial->broker.name, NULL, "board"));
		if (!known || dial_fetch(dial, topic_of(dial->broker.name, NULL, "status")))
			warnx("%s", left);
		mosquitto_disconnect(dial->client);
	}
	if (folder_remove(AUTHORITY_FILE, &error))
		die(&error);
	puts("MQTT is off.");
}

static int cmd_mqtt(char **words)
{
	bool more = given.user || given.tls || given.authority || given.name || given.keepalive;

	if (given.off ? *words || more : !*words || words[1])
		usage_error("mqtt takes one broker, as in 'mqtt pi.local', or only --off");

	signal(SIGPIPE, SIG_IGN);
	if (given.off)
		turn_off();
	else
		turn_on(*words);

	return 0;
}

static const struct command_option options[] = {
	OPTION_TEXT(0, "user", "NAME", &given.user, "log in as that user; asks for the password"),
	OPTION_FLAG(0, "tls", &given.tls, "use TLS, by default on port 8883"),
	OPTION_TEXT(0, "ca", "FILE", &given.authority, "use TLS, and trust only this authority"),
	OPTION_TEXT(0, "name", "NAME", &given.name, "the topics are under leddisp/NAME"),
	OPTION_TEXT(0, "keepalive", "TIME", &given.keepalive, "ping after this silence (30s)"),
	OPTION_FLAG(0, "off", &given.off, "disconnect, and forget the broker"),
	{ }
};

const struct command program_command = {
	.name = "mqtt",
	.arguments = "[OPTION]... HOST[:PORT] | --off",
	.summary = MQTT_SUMMARY,
	.options = options,
	.run = cmd_mqtt,
};
