// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The connections, and which of them has to go.
 *
 * libmicrohttpd's own timeout starts anew with each byte, and at its limit of connections it turns
 * the newcomer away. Either would let clients that stall lock all others out.
 */

#include <stdlib.h>
#include <sys/socket.h>

#include "http.h"

/* Those that were dropped stay until libmicrohttpd has noticed */
static struct client *clients[2 * MAX_CLIENTS];
static size_t count;
static int64_t timeout;

void clients_set_timeout(int64_t ns)
{
	timeout = ns;
}

void client_renew(struct client *client)
{
	client->deadline = now_ns() + timeout;
}

void client_drop(struct client *client)
{
	shutdown(client->fd, SHUT_RDWR);
	client->dropped = true;
}

static bool may_go(const struct client *client)
{
	return !client->dropped && !client->streaming;
}

/* Of the peer that has the most connections, the one that has waited longest */
static void make_room(void)
{
	struct client *chosen = NULL;
	size_t most = 0, live = 0;

	for (size_t i = 0; i < count; i++)
		live += !clients[i]->dropped;
	if (live < MAX_CLIENTS)
		return;

	for (size_t i = 0; i < count; i++) {
		struct client *client = clients[i];
		size_t own = 0;

		for (size_t n = 0; may_go(client) && n < count; n++)
			own += may_go(clients[n]) &&
			       IN6_ARE_ADDR_EQUAL(&clients[n]->peer, &client->peer);
		if (own > most || (own && own == most && client->deadline < chosen->deadline)) {
			chosen = client;
			most = own;
		}
	}
	if (chosen)
		client_drop(chosen);
}

struct client *client_new(struct MHD_Connection *connection)
{
	int fd = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
	struct client *client;

	if (count == ARRAY_SIZE(clients)) {
		shutdown(fd, SHUT_RDWR);
		return NULL;
	}

	make_room();
	client = must_have(malloc(sizeof(*client)));
	*client = (struct client){ .connection = connection, .fd = fd };
	address_of(MHD_get_connection_info(connection,
					   MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr,
		   &client->peer);
	client_renew(client);
	clients[count++] = client;

	return client;
}

void client_free(struct client *client)
{
	for (size_t i = 0; i < count; i++)
		if (clients[i] == client)
			clients[i] = clients[--count];
	if (client)
		free(client->body);
	free(client);
}

int64_t clients_expire(void)
{
	int64_t now = now_ns(), next = NEVER;

	for (size_t i = 0; i < count; i++) {
		if (clients[i]->dropped)
			continue;
		if (clients[i]->deadline <= now)
			client_drop(clients[i]);
		else
			next = earlier(next, clients[i]->deadline);
	}

	return next;
}
