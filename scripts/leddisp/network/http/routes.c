// SPDX-License-Identifier: GPL-2.0-or-later
/* From a request to its operation: the token, the rate, the path and the body, in that order */

#include <string.h>
#include <unistd.h>

#include "http.h"

/* A token may send the requests of so long a time at once */
#define BURST_NS	(2 * NS_PER_S)

/* A token whose many connections all ask for something slow holds the others up only so long */
#define TURN_NS		NS_PER_S

static struct json_object *op_me(const struct request *request,
				 [[maybe_unused]] struct error *error)
{
	struct json_object *me = json_object_new_object();
	char host[HOST_NAME_MAX + 1] = "";

	gethostname(host, sizeof(host) - 1);
	json_object_object_add(me, "name", reply_string(request->sender));
	json_object_object_add(me, "guest", json_object_new_boolean(request->guest));
	json_object_object_add(me, "host", reply_string(host));

	return me;
}

/* The path is what follows /api. The first star is a display, and the second a page. */
static const struct route {
	const char *method;
	const char *path[MAX_PATH_PARTS];
	operation *run;
	bool streams;
} routes[] = {
	{ "PUT", { "displays", "*", "pages", "*" }, .run = op_page_put },
	{ "DELETE", { "displays", "*", "pages", "*" }, .run = op_page_delete },
	{ "GET", { "displays", "*", "pages" }, .run = op_pages },
	{ "GET", { "displays", "*", "events" }, .run = op_state, .streams = true },
	{ "POST", { "displays", "*", "next" }, .run = op_next },
	{ "POST", { "displays", "*", "alert" }, .run = op_alert },
	{ "DELETE", { "displays", "*", "alert" }, .run = op_dismiss },
	{ "POST", { "displays", "*", "timer" }, .run = op_timer },
	{ "DELETE", { "displays", "*", "timer" }, .run = op_timer_end },
	{ "GET", { "displays", "*" }, .run = op_state },
	{ "PATCH", { "displays", "*" }, .run = op_set },
	{ "GET", { "displays" }, .run = op_displays },
	{ "GET", { "me" }, .run = op_me },
};

static bool leads_to(const struct path *path, const struct route *route)
{
	size_t i;

	if (path->count > MAX_PATH_PARTS)
		return false;
	for (i = 1; i < path->count && route->path[i - 1]; i++)
		if (*route->path[i - 1] != '*' && strcmp(route->path[i - 1], path->parts[i]))
			return false;

	return i == path->count && !route->path[i - 1];
}

/* Returns NULL after a refusal. @allowed then lists the methods that this path does take. */
static const struct route *find_route(const char *method, const struct path *path, char *allowed,
				      struct error *error)
{
	char *end = allowed;

	for (const struct route *route = routes; route < routes + ARRAY_SIZE(routes); route++) {
		if (!leads_to(path, route))
			continue;
		if (!strcmp(method, route->method))
			return route;
		end = stpcpy(stpcpy(end, end == allowed ? "" : ", "), route->method);
	}

	if (end == allowed)
		fail_with(error, MISSING, "the API has no such path; it starts at /api/displays");
	else
		fail_with(error, MHD_HTTP_METHOD_NOT_ALLOWED, "this path takes %s", allowed);

	return NULL;
}

/*
 * The rate is a token's and not an address's, so that a flood from behind the same router harms
 * nobody else. A request without a token costs no more than its refusal would.
 */
static struct invitation *admit(struct client *client, struct invitations *invitations,
				unsigned int rate, struct error *error)
{
	const char *token = bearer_token(MHD_lookup_connection_value(client->connection,
								     MHD_HEADER_KIND,
								     "Authorization"));
	struct invitation *invitation = invitations_match(invitations, token);
	int64_t now = now_ns();

	if (!invitation) {
		fail_with(error, MHD_HTTP_UNAUTHORIZED,
			  "%s; 'sudo leddisp invite NAME' makes a token",
			  *token ? "this token is wrong, or has been revoked" :
				   "send the header 'Authorization: Bearer TOKEN'");
		return NULL;
	}
	if (invitation->paid_until > now + BURST_NS) {
		fail_with(error, TOO_MANY, "a token may send %u requests a second", rate);
		return NULL;
	}
	if (invitation->spent >= TURN_NS) {
		fail_with(error, TOO_MANY, "this token's other requests have kept the sign busy");
		return NULL;
	}
	invitation->paid_until = (invitation->paid_until > now ? invitation->paid_until : now) +
				 NS_PER_S / rate;

	return invitation;
}

enum MHD_Result route(struct client *client, const char *method, const char *url,
		      struct invitations *invitations, unsigned int rate)
{
	struct json_object *answer = NULL;
	struct invitation *invitation;
	int64_t start = now_ns();
	const struct route *found;
	struct request request;
	char allowed[64] = "";
	struct error error;
	struct path path;

	path_parse(&path, url);
	if (strcmp(path.parts[0], "api"))
		return files_respond(client, method, &path);

	invitation = admit(client, invitations, rate, &error);
	found = invitation ? find_route(method, &path, allowed, &error) : NULL;
	if (!found)
		return respond_error(client, &error, *allowed ? allowed : NULL);

	request.sender = invitation->name;
	request.guest = invitation->guest;
	request.display = path.count > 2 ? path.parts[2] : NULL;
	request.page = path.count > 4 ? path.parts[4] : NULL;
	if (!keys_parse(&request.keys, client->body, client->len, &error))
		answer = found->run(&request, &error);
	keys_free(&request.keys);
	invitation->spent += now_ns() - start;

	if (!answer)
		return respond_error(client, &error, NULL);
	if (!found->streams)
		return respond_json(client, MHD_HTTP_OK, answer);
	json_object_put(answer);

	return stream_start(client, invitation, request.display);
}
