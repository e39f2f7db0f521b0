// SPDX-License-Identifier: GPL-2.0-or-later
/* The web page's files. They hold no secret, and need no token. */

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "http.h"

#define STEM_BYTES	"abcdefghijklmnopqrstuvwxyz0123456789-"
#define POLICY		"default-src 'self'; img-src 'self' data:; base-uri 'none'; " \
			"form-action 'none'; frame-ancestors 'none'"

static const struct {
	const char *ending, *type;
} types[] = {
	{ ".html", "text/html; charset=utf-8" },
	{ ".css", "text/css; charset=utf-8" },
	{ ".js", "text/javascript; charset=utf-8" },
	{ ".svg", "image/svg+xml" },
	{ ".png", "image/png" },
	{ ".webmanifest", "application/manifest+json" },
};

static const char *folder;

void files_set_folder(const char *path)
{
	folder = path;
}

/* Returns NULL for any name that could lead out of the folder */
static const char *type_of(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (!strcmp(name + strspn(name, STEM_BYTES), types[i].ending))
			return types[i].type;

	return NULL;
}

static struct MHD_Response *response_of(const char *name)
{
	struct MHD_Response *response = NULL;
	int fd = sysfs_open(folder, ".", name, O_RDONLY | O_NONBLOCK);
	struct stat file;

	if (fd < 0)
		return NULL;
	if (!fstat(fd, &file) && S_ISREG(file.st_mode) && !fcntl(fd, F_SETFL, 0))
		response = MHD_create_response_from_fd64(file.st_size, fd);
	if (!response)
		close(fd);

	return response;
}

enum MHD_Result files_respond(struct client *client, const char *method, const struct path *path)
{
	const char *name = *path->parts[0] ? path->parts[0] : "index.html";
	const char *type = path->count == 1 ? type_of(name) : NULL;
	struct MHD_Response *response;
	struct error error;

	if (type && strcmp(method, "GET") && strcmp(method, "HEAD")) {
		fail_with(&error, MHD_HTTP_METHOD_NOT_ALLOWED, "the API is under /api/displays");
		return respond_error(client, &error, "GET, HEAD");
	}

	response = type ? response_of(name) : NULL;
	if (!response) {
		fail_with(&error, MISSING, "there is no such file; the API is under /api/displays");
		return respond_error(client, &error, NULL);
	}

	MHD_add_response_header(response, "Content-Security-Policy", POLICY);
	MHD_add_response_header(response, "Referrer-Policy", "no-referrer");

	return respond(client, MHD_HTTP_OK, type, response);
}
