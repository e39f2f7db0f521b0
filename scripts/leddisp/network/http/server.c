// SPDX-License-Identifier: GPL-2.0-or-later
/* Opens and closes the port as the files in SERVE_FOLDER say, and takes the requests in */

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "http.h"
#include "network/loop.h"

/* Holds a request's head, so it is also the limit of that */
#define CONNECTION_BYTES	(12 * 1024)

/*
 * A body that is too large is read to its end if it is no larger than this. Closing a connection
 * that has unread bytes resets it, and the client may then never see the refusal.
 */
#define DRAINED_BYTES		MIB

#define RETRY_NS		(2 * NS_PER_S)
#define TLS_VERSIONS		"NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"

static struct invitations invitations;
static struct site site;
static struct MHD_Daemon *server;
static struct watch watch;

static enum MHD_Result accept_peer([[maybe_unused]] void *context, const struct sockaddr *socket,
				   [[maybe_unused]] socklen_t len)
{
	static int64_t quiet_until;
	char text[INET6_ADDRSTRLEN];
	struct ifaddrs *interfaces;
	struct in6_addr peer;
	bool near = false;

	if (!address_of(socket, &peer))
		return MHD_NO;
	if (site.certificate || address_is_near(&peer, NULL))
		return MHD_YES;

	if (!getifaddrs(&interfaces)) {
		near = address_is_near(&peer, interfaces);
		freeifaddrs(interfaces);
	}
	if (!near && now_ns() >= quiet_until) {
		log_line("%s is not on the home network, and gets no answer without a certificate",
			 address_format(&peer, text));
		quiet_until = now_ns() + NS_PER_HOUR;
	}

	return near ? MHD_YES : MHD_NO;
}

static void note_connection([[maybe_unused]] void *context, struct MHD_Connection *connection,
			    void **client, enum MHD_ConnectionNotificationCode code)
{
	if (code == MHD_CONNECTION_NOTIFY_STARTED)
		*client = client_new(connection);
	else
		client_free(*client);
}

/* path_parse() unescapes each part by itself */
static size_t keep_escapes([[maybe_unused]] void *context,
			   [[maybe_unused]] struct MHD_Connection *connection, char *text)
{
	return strlen(text);
}

static bool take_body(struct client *client, const char *bytes, size_t len)
{
	if (client->len + len <= MAX_BODY) {
		client->body = must_have(realloc(client->body, client->len + len));
		memcpy(client->body + client->len, bytes, len);
	}
	client->len += len;

	return client->len <= DRAINED_BYTES;
}

/* This is called for a request's head, for each part of its body, and once more at its end */
static enum MHD_Result handle([[maybe_unused]] void *context, struct MHD_Connection *connection,
			      const char *url, const char *method,
			      [[maybe_unused]] const char *version, const char *bytes, size_t *len,
			      void **begun)
{
	struct client *client = MHD_get_connection_info(connection,
				MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
	enum MHD_Result result;

	if (!client || client->dropped)
		return MHD_NO;

	if (!*begun) {
		const char *length = MHD_lookup_connection_value(connection, MHD_HEADER_KIND,
								 "Content-Length");

		*begun = client;
		if (!length || strtoull(length, NULL, 10) <= DRAINED_BYTES)
			return MHD_YES;
		client->len = DRAINED_BYTES;
	} else if (*len) {
		result = take_body(client, bytes, *len) ? MHD_YES : MHD_NO;
		*len = 0;
		return result;
	}

	result = route(client, method, url, &invitations, site.rate);
	free(client->body);
	client->body = NULL;
	client->len = 0;
	client_renew(client);

	return result;
}

static int listen_on(const struct in6_addr *address)
{
	struct sockaddr_storage own;
	socklen_t len = address_socket(address, site.port, &own);
	int fd = socket(own.ss_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (fd < 0)
		return -1;

	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int));
	setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &(int){ 0 }, sizeof(int));
	if (!bind(fd, (struct sockaddr *)&own, len) && !listen(fd, SOMAXCONN))
		return fd;
	fd_close(&fd);

	return -1;
}

/* Returns 0, or -1 if trying again may help, or 1 if it cannot */
static int open_port(struct error *error)
{
	const struct MHD_OptionItem tls[] = {
		{ MHD_OPTION_HTTPS_MEM_CERT, 0, site.certificate },
		{ MHD_OPTION_HTTPS_MEM_KEY, 0, site.key },
		{ MHD_OPTION_HTTPS_PRIORITIES, 0, TLS_VERSIONS },
		{ MHD_OPTION_END, 0, NULL },
	};
	const struct MHD_OptionItem *none = &tls[ARRAY_SIZE(tls) - 1];
	int fd = listen_on(&site.address);
	struct in6_addr any_ipv4;

	if (fd < 0 && errno == EAFNOSUPPORT && IN6_IS_ADDR_UNSPECIFIED(&site.address) &&
	    address_parse("0.0.0.0", &any_ipv4))
		fd = listen_on(&any_ipv4);
	if (fd < 0)
		return fail_errno(error, "cannot listen on port %u", site.port);

	clients_set_timeout(site.timeout);
	server = MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME |
				  (site.certificate ? MHD_USE_TLS : 0), 0, accept_peer, NULL,
				  handle, NULL,
				  MHD_OPTION_LISTEN_SOCKET, fd,
				  MHD_OPTION_CONNECTION_LIMIT, 2 * MAX_CLIENTS,
				  MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_BYTES,
				  MHD_OPTION_NOTIFY_CONNECTION, note_connection, NULL,
				  MHD_OPTION_UNESCAPE_CALLBACK, keep_escapes, NULL,
				  MHD_OPTION_ARRAY, site.certificate ? tls : none,
				  MHD_OPTION_END);
	if (!server) {
		close(fd);
		fail(error, site.certificate ?
		     "certificate.pem or key.pem is damaged, or they do not belong together" :
		     "libmicrohttpd does not start");
		return 1;
	}
	watch.fd = MHD_get_daemon_info(server, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;

	return 0;
}

void server_stop(void)
{
	if (server) {
		streams_end(NULL);
		MHD_stop_daemon(server);
	}
	server = NULL;
	watch.fd = -1;
	watch.deadline = NEVER;
}

/* The log has each state of the port once, however often it is tried */
static void tell(const char *state, const char *cause)
{
	static char told[sizeof(struct error) + 64];
	char text[sizeof(told)];

	snprintf(text, sizeof(text), "the web page is %s%s", state, cause);
	if (strcmp(text, told))
		log_line("%s", text);
	memcpy(told, text, sizeof(told));
}

/* Bad settings close the port, since they may be those that were to protect it */
static void follow_site(void)
{
	struct error error;
	struct site new;
	int ret;

	if (!invitations.count || site_load(&new, &error)) {
		server_stop();
		tell("off: ", invitations.count ? error.text : "nobody is invited");
		return;
	}
	if (server && site_equals(&new, &site)) {
		site_free(&new);
		return;
	}

	server_stop();
	site_free(&site);
	site = new;
	ret = open_port(&error);
	if (ret < 0)
		watch.deadline = now_ns() + RETRY_NS;
	if (ret)
		tell("off: ", error.text);
	else
		tell("on, ", site.certificate ? "with TLS" : "for the home network");
}

static void follow_files([[maybe_unused]] unsigned int changed)
{
	struct invitations old = invitations;

	invitations_load(&invitations);
	for (size_t i = 0; i < old.count; i++) {
		if (!invitations_match(&invitations, old.all[i].token)) {
			streams_end(old.all[i].token);
			jobs_end(JOB_ALERT, NULL, old.all[i].name);
		}
	}
	follow_site();
}

static void prepare(void)
{
	MHD_UNSIGNED_LONG_LONG ms;

	if (!server)
		return;

	watch.deadline = clients_expire();
	if (streams_have_resumed())
		watch.deadline = 0;
	else if (MHD_get_timeout(server, &ms) == MHD_YES)
		watch.deadline = earlier(watch.deadline, now_ns() + ms * NS_PER_MS);
}

static void ready([[maybe_unused]] short revents)
{
	for (size_t i = 0; i < invitations.count; i++)
		invitations.all[i].spent = 0;

	if (server)
		MHD_run(server);
	else
		follow_site();
}

void server_start(const char *web_folder)
{
	watch = (struct watch){ -1, POLLIN, NEVER, prepare, ready };
	files_set_folder(web_folder);
	streams_open();
	loop_add(&watch);
	changes_listen(CHANGED_FILES, follow_files);
	follow_files(CHANGED_FILES);
}
