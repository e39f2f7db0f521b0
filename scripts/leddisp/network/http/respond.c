// SPDX-License-Identifier: GPL-2.0-or-later
/* Responses, and their headers. There is no cookie, and nothing lets another site's page in. */

#include "http.h"

#define JSON	"application/json"

enum MHD_Result respond(struct client *client, unsigned int status, const char *type,
			struct MHD_Response *response)
{
	enum MHD_Result result;

	MHD_add_response_header(response, "Content-Type", type);
	MHD_add_response_header(response, "Cache-Control", "no-store");
	MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
	result = MHD_queue_response(client->connection, status, response);
	MHD_destroy_response(response);

	return result;
}

/* It puts @json. A newline ends the body, for the sake of a terminal. */
static struct MHD_Response *response_of(struct json_object *json)
{
	char *text;
	int len = asprintf(&text, "%s\n", reply_text(json));

	json_object_put(json);

	return must_have(len < 0 ? NULL :
			 MHD_create_response_from_buffer(len, text, MHD_RESPMEM_MUST_FREE));
}

enum MHD_Result respond_json(struct client *client, unsigned int status, struct json_object *json)
{
	return respond(client, status, JSON, response_of(json));
}

enum MHD_Result respond_error(struct client *client, const struct error *error, const char *allowed)
{
	struct MHD_Response *response = response_of(reply_error(error));

	if (allowed)
		MHD_add_response_header(response, "Allow", allowed);
	if (error->status == MHD_HTTP_UNAUTHORIZED)
		MHD_add_response_header(response, "WWW-Authenticate", "Bearer");
	if (error->status == TOO_MANY)
		MHD_add_response_header(response, "Retry-After", "1");

	return respond(client, error->status, JSON, response);
}
