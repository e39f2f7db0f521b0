// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads serve.conf, and the certificate */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "http.h"

#define SETTINGS	SERVE_FOLDER "/serve.conf"
#define CERTIFICATE	SERVE_FOLDER "/certificate.pem"
#define KEY		SERVE_FOLDER "/key.pem"

#define MAX_PEM		(64 * 1024)
#define MAX_RATE	1000000
#define HOST_BYTES	ALPHANUMERICS "-."

static const struct site defaults = { .port = 7219, .rate = 250, .timeout = 25 * NS_PER_S };

static int take(struct site *site, const struct config_line *line, struct error *error)
{
	const char *name = line->name, *value = line->value, *expected;
	bool good;

	if (!strcasecmp(name, "address")) {
		expected = "an address of this machine, such as 127.0.0.1";
		good = address_parse(value, &site->address);
	} else if (!strcasecmp(name, "port")) {
		expected = "1024 to 65535";
		good = number_parse(value, 1024, 65535, &site->port);
	} else if (!strcasecmp(name, "host")) {
		expected = "a name such as sign.example.org";
		good = *value && !value[strspn(value, HOST_BYTES)] && strlen(value) <= NAME_MAX;
		snprintf(site->host, sizeof(site->host), "%s", value);
	} else if (!strcasecmp(name, "rate")) {
		expected = "1 to 1000000 requests a second";
		good = number_parse(value, 1, MAX_RATE, &site->rate);
	} else if (!strcasecmp(name, "timeout")) {
		expected = "1s to 1h";
		good = duration_parse(value, &site->timeout) && site->timeout >= NS_PER_S &&
		       site->timeout <= NS_PER_HOUR;
	} else {
		return config_fail(error, line,
				   "there is no setting '%s'; there are address, port, host, rate and timeout",
				   name);
	}

	return good ? 0 : config_fail(error, line, "%s is %s, not '%s'", name, expected, value);
}

/* A link whose target has gone counts too: without its certificate the port must stay closed */
static bool is_there(const char *path)
{
	return !faccessat(AT_FDCWD, path, F_OK, AT_SYMLINK_NOFOLLOW) || errno != ENOENT;
}

static int read_settings(struct site *site, struct error *error)
{
	struct config config __cleanup(config_free) = { };
	int ret = is_there(SETTINGS) ? config_load(&config, SETTINGS, CONFIG_PLAIN, error) : 0;

	for (size_t i = 0; i < config.count && !ret; i++)
		ret = take(site, &config.lines[i], error);

	return ret;
}

static int read_pem(const char *path, char **text, struct error *error)
{
	scoped_file *file = fopen(path, "re");
	char bytes[MAX_PEM];
	size_t len;

	if (!file && errno == EACCES)
		return fail(error,
			    "cannot read %s: give it the group leddisp-serve and the mode 640",
			    path);
	if (!file)
		return fail_errno(error, "cannot read %s", path);
	len = fread(bytes, 1, sizeof(bytes), file);
	if (len == sizeof(bytes) || !memmem(bytes, len, "-----BEGIN ", strlen("-----BEGIN ")))
		return fail(error, "%s is not a PEM file of under %u KiB", path, MAX_PEM / 1024);
	*text = must_have(strndup(bytes, len));

	return 0;
}

int site_load(struct site *site, struct error *error)
{
	*site = defaults;
	if (read_settings(site, error))
		return -1;
	if (!is_there(CERTIFICATE) && !is_there(KEY))
		return 0;
	if (!read_pem(CERTIFICATE, &site->certificate, error) && !read_pem(KEY, &site->key, error))
		return 0;
	site_free(site);

	return -1;
}

void site_free(struct site *site)
{
	free(site->certificate);
	free(site->key);
	site->certificate = NULL;
	site->key = NULL;
}

bool site_equals(const struct site *a, const struct site *b)
{
	return IN6_ARE_ADDR_EQUAL(&a->address, &b->address) && a->port == b->port &&
	       a->rate == b->rate && a->timeout == b->timeout &&
	       !strcmp(a->certificate ?: "", b->certificate ?: "") &&
	       !strcmp(a->key ?: "", b->key ?: "");
}
