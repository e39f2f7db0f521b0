// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Streams of server-sent events.
 *
 * The driver does not announce its frames, so a display is looked at while somebody watches it,
 * once for all its streams. Nothing queues: a slow reader gets the newest state when it is ready.
 */

#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

#include "displays/settings/settings.h"
#include "http.h"
#include "network/loop.h"

/* Guests together may take only half of them. The rest of MAX_CLIENTS is left for requests. */
#define MAX_STREAMS	64
#define TOKEN_STREAMS	16

#define PICTURE_NS	(40 * NS_PER_MS)
#define STATE_NS	(250 * NS_PER_MS)	/* For all that does not change the picture */

/* A comment after so long a silence lets both sides know that the other is there */
#define HEARTBEAT_NS	(5 * NS_PER_S)
#define LOST_MS		20000

#define BLOCK		1024

/* A display that is watched */
struct channel {
	char name[NAME_MAX + 1];
	unsigned int users;
	uint8_t picture[MAX_FRAME + SYSFS_LINE];	/* Its frame, and then its brightness */
	size_t len;
	int64_t looked, state_due;
	char *event;		/* NULL once the display has gone */
	uint64_t version;
};

struct stream {
	struct client *client;
	struct channel *channel;
	char token[TOKEN_DIGITS + 1];
	uint64_t version;	/* Of the last event that it has taken */
	char *sending;
	size_t sent;
	int64_t heartbeat;
	bool suspended, ended;
};

static struct stream *streams[MAX_STREAMS];
static size_t count;
static struct watch timer;
static bool resumed;

static bool picture_has_changed(struct channel *channel)
{
	uint8_t picture[sizeof(channel->picture)];
	ssize_t frame = sysfs_read(DISPLAYS, channel->name, "frame", picture, MAX_FRAME);
	ssize_t level = frame < 0 ? -1 : setting_read(channel->name, setting_find("brightness"),
						      picture + frame, SYSFS_LINE);
	size_t len = level < 0 ? 0 : frame + level;

	if (len == channel->len && !memcmp(picture, channel->picture, len))
		return false;
	memcpy(channel->picture, picture, len);
	channel->len = len;

	return true;
}

static void look(struct channel *channel, int64_t now)
{
	struct json_object *state;
	char *event;

	channel->looked = now;
	if (!picture_has_changed(channel) && now < channel->state_due)
		return;

	channel->state_due = now + STATE_NS;
	state = state_read(channel->name);
	if (!state || asprintf(&event, "data: %s\n\n", reply_text(state)) < 0)
		event = NULL;
	json_object_put(state);

	channel->version += strcmp(event ?: "", channel->event ?: "") != 0;
	free(channel->event);
	channel->event = event;
}

static void resume(struct stream *stream)
{
	if (!stream->suspended)
		return;

	MHD_resume_connection(stream->client->connection);
	stream->suspended = false;
	resumed = true;
}

bool streams_have_resumed(void)
{
	bool have = resumed;

	resumed = false;

	return have;
}

static void end(struct stream *stream)
{
	stream->ended = true;
	resume(stream);
}

/* libmicrohttpd does not see that the peer of a suspended connection has gone */
static void end_abandoned(void)
{
	struct pollfd fds[MAX_STREAMS];

	for (size_t i = 0; i < count; i++)
		fds[i] = (struct pollfd){ streams[i]->client->fd, POLLRDHUP, 0 };
	poll(fds, count, 0);
	for (size_t i = 0; i < count; i++)
		if (fds[i].revents)
			end(streams[i]);
}

static void tick([[maybe_unused]] short revents)
{
	int64_t now = now_ns();

	end_abandoned();
	for (size_t i = 0; i < count; i++) {
		struct stream *stream = streams[i];

		if (stream->channel->looked != now)
			look(stream->channel, now);
		if (stream->version != stream->channel->version || now >= stream->heartbeat)
			resume(stream);
		else if (stream->suspended)
			client_renew(stream->client);
	}
	timer.deadline = count ? now + PICTURE_NS : NEVER;
}

void streams_open(void)
{
	timer = (struct watch){ -1, 0, NEVER, NULL, tick };
	loop_add(&timer);
}

/* Returns what is to be sent next, in memory of its own, or NULL */
static char *next_event(struct stream *stream)
{
	bool news = stream->version != stream->channel->version;
	int64_t now = now_ns();

	if (!news && now < stream->heartbeat)
		return NULL;
	stream->version = stream->channel->version;
	stream->heartbeat = now + HEARTBEAT_NS;
	client_renew(stream->client);

	return strdup(news ? stream->channel->event : ":\n\n");
}

static ssize_t give(void *context, [[maybe_unused]] uint64_t position, char *block, size_t size)
{
	struct stream *stream = context;
	size_t len;

	if (stream->ended || (!stream->sending && !stream->channel->event))
		return MHD_CONTENT_READER_END_OF_STREAM;

	stream->sending = stream->sending ?: next_event(stream);
	if (!stream->sending) {
		MHD_suspend_connection(stream->client->connection);
		stream->suspended = true;
		return 0;
	}

	len = strnlen(stream->sending + stream->sent, size);
	memcpy(block, stream->sending + stream->sent, len);
	stream->sent += len;
	if (!stream->sending[stream->sent]) {
		free(stream->sending);
		stream->sending = NULL;
		stream->sent = 0;
	}

	return len;
}

/* The client may have been freed already */
static void stream_free(void *context)
{
	struct stream *stream = context;

	for (size_t i = 0; i < count; i++)
		if (streams[i] == stream)
			streams[i] = streams[--count];
	if (!--stream->channel->users) {
		free(stream->channel->event);
		free(stream->channel);
	}
	free(stream->sending);
	free(stream);
}

static struct channel *channel_of(const char *display)
{
	struct channel *channel;

	for (size_t i = 0; i < count; i++)
		if (!strcmp(streams[i]->channel->name, display))
			return streams[i]->channel;

	channel = must_have(calloc(1, sizeof(*channel)));
	snprintf(channel->name, sizeof(channel->name), "%s", display);

	return channel;
}

static int check_room(const struct invitation *invitation, struct error *error)
{
	unsigned int own = 0;

	end_abandoned();
	for (size_t i = 0; i < count; i++)
		own += !streams[i]->ended && !strcmp(streams[i]->token, invitation->token);
	if (own >= TOKEN_STREAMS)
		return fail_with(error, TOO_MANY, "a token may have %u streams open",
				 TOKEN_STREAMS);
	if (count >= (invitation->guest ? MAX_STREAMS / 2 : MAX_STREAMS))
		return fail_with(error, TOO_MANY, "too many streams are open");

	return 0;
}

enum MHD_Result stream_start(struct client *client, const struct invitation *invitation,
			     const char *display)
{
	struct MHD_Response *response;
	struct stream *stream;
	struct error error;

	if (check_room(invitation, &error))
		return respond_error(client, &error, NULL);

	stream = must_have(malloc(sizeof(*stream)));
	*stream = (struct stream){ .client = client, .channel = channel_of(display) };
	stream->channel->users++;
	memcpy(stream->token, invitation->token, sizeof(stream->token));

	response = must_have(MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK, give,
							       stream, stream_free));
	streams[count++] = stream;
	client->streaming = true;
	stream->channel->state_due = 0;
	look(stream->channel, now_ns());
	timer.deadline = earlier(timer.deadline, now_ns() + PICTURE_NS);

	/* The kernel is to keep no old pictures, and to give up on a phone that has left */
	setsockopt(client->fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){ BLOCK }, sizeof(int));
	setsockopt(client->fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &(int){ LOST_MS }, sizeof(int));
	MHD_add_response_header(response, "Connection", "close");

	return respond(client, MHD_HTTP_OK, "text/event-stream", response);
}

void streams_end(const char *token)
{
	for (size_t i = 0; i < count; i++)
		if (!token || !strcmp(streams[i]->token, token))
			end(streams[i]);
}
