// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The system's time zone, and one for a single page.
 *
 * The C library knows only the zone of the variable TZ, or else that of /etc/localtime. If it
 * cannot read that zone, it takes UTC without a word. So each is checked here.
 */

#include <errno.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "times.h"

#define ZONES		"/usr/share/zoneinfo"
#define SYSTEM_ZONE	"/etc/localtime"
#define MAGIC		"TZif"

/* Without a dot, no name leads out of that folder */
#define NAME_LETTERS	ALPHANUMERICS "_+-/"
#define MAX_NAME	64

/* TZ may also spell its rules out, as in CET-1CEST,M3.5.0,M10.5.0/3; see 'man tzset' */
#define ABBREVIATION	"([[:alpha:]]{3,}|<[[:alnum:]+-]{3,}>)"
#define OFFSET		"[+-]?[0-9]+(:[0-9]+){0,2}"
#define CHANGE		",(J?[0-9]+|M([1-9]|1[0-2])[.][1-5][.][0-6])(/" OFFSET ")?"
#define RULES		ABBREVIATION OFFSET "(" ABBREVIATION "(" OFFSET ")?(" CHANGE CHANGE ")?)?"

/* These need no file */
#define UTC_NAMES	"(.*/)?(UTC|GMT)"

/* What TZ was before timezone_enter(), or NULL */
static char *home;

static bool is_zone_file(const char *folder, const char *name)
{
	char magic[sizeof(MAGIC)] = "";

	sysfs_read(folder, ".", name, magic, strlen(MAGIC));

	return !strcmp(magic, MAGIC);
}

static bool matches(const char *text, const char *pattern)
{
	regex_t compiled;
	bool found;

	if (regcomp(&compiled, pattern, REG_EXTENDED | REG_NOSUB))
		return false;
	found = !regexec(&compiled, text, 0, NULL, 0);
	regfree(&compiled);

	return found;
}

static bool variable_is_good(const char *value)
{
	value += *value == ':';

	return !*value || is_zone_file(*value == '/' ? "" : getenv("TZDIR") ?: ZONES, value) ||
	       matches(value, "^(" UTC_NAMES "|" RULES ")$");
}

/* No file at all means UTC, and so does a link to that zone on a system without tzdata */
static bool system_means_utc(void)
{
	char bytes[PATH_MAX] = "";
	ssize_t len = sysfs_read("", ".", SYSTEM_ZONE, bytes, sizeof(bytes));

	if (len >= 0)
		return memmem(bytes, len, "UTC", sizeof("UTC"));
	if (!*link_read(SYSTEM_ZONE, bytes))
		return errno == ENOENT;

	return matches(bytes, "^" UTC_NAMES "$");
}

const char *timezone_load(void)
{
	static bool checked, good;
	const char *variable = getenv("TZ");

	tzset();
	if (!variable)
		return strcmp(*tzname, "UTC") || system_means_utc() ? NULL :
		       SYSTEM_ZONE " is damaged, or is a link that leads nowhere";

	/* The C library too reads that zone only once */
	good = checked ? good : variable_is_good(variable);
	checked = true;

	return good ? NULL : "the variable TZ names no zone that this system has";
}

int timezone_check(const char *name, struct error *error)
{
	size_t len = strspn(name, NAME_LETTERS);

	if (!name[len] && len <= MAX_NAME && *name != '/' && is_zone_file(ZONES, name))
		return 0;

	if (access(ZONES, F_OK))
		return fail(error, "this system has no time zones. Install tzdata");

	return fail(error,
		    "there is no time zone '%s'. 'timedatectl list-timezones' has the names, such as Asia/Tokyo",
		    name);
}

void timezone_enter(const char *name)
{
	const char *old = getenv("TZ");

	if (!name)
		return;

	home = old ? must_have(strdup(old)) : NULL;
	setenv("TZ", formatted(":" ZONES "/%s", name), 1);
	tzset();
}

void timezone_leave(const char *name)
{
	if (!name)
		return;

	if (home)
		setenv("TZ", home, 1);
	else
		unsetenv("TZ");
	free(home);
	tzset();
}
