// SPDX-License-Identifier: GPL-2.0
/* Tells USB serial adapters apart, and keeps each service with its own */

#include <glob.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "adapter.h"

#define BY_ID		ROOT "/dev/serial/by-id/"
#define BY_PATH		ROOT "/dev/serial/by-path/"
#define USB_DEVICES	ROOT "/sys/bus/usb/devices"
#define PORT_FILES	ROOT "/etc/leddisp/"

/* Each service that follows an adapter has a link to it here, under the name of its instance */
#define FOLLOWED	ROOT "/var/lib/leddisp/ports/"

#define LOOK_MS		500
/* An adapter that is plugged in at a boot has appeared this long after any other */
#define SETTLE_MS	5000

#define NAME_IT		"'leddisp learn --adapter PORT' prints the line that names another in the port's file"
#define TWINS		"two adapters have that name. " NAME_IT

static bool is_same_port(const char *one, const char *other)
{
	struct stat first, second;

	return !stat(one, &first) && !stat(other, &second) && S_ISCHR(first.st_mode) &&
	       S_ISCHR(second.st_mode) && first.st_rdev == second.st_rdev;
}

static bool is_below(const char *path, const char *folder)
{
	return !strncmp(path, folder, strlen(folder));
}

/* Finds the first of the links that @pattern names which leads to @port */
static bool find_link(const char *pattern, const char *port, char link[PATH_MAX])
{
	glob_t links = { };

	*link = '\0';
	glob(pattern, 0, NULL, &links);
	for (size_t i = 0; i < links.gl_pathc && !*link; i++)
		if (is_same_port(links.gl_pathv[i], port))
			snprintf(link, PATH_MAX, "%s", links.gl_pathv[i]);
	globfree(&links);

	return *link;
}

/* Finds the folder in sysfs of the USB device that @port belongs to */
static bool find_usb_device(const char *port, char device[PATH_MAX])
{
	if (!realpath(port, device) ||
	    !realpath(formatted(ROOT "/sys/class/tty%s", strrchr(device, '/')), device))
		return false;
	while (strlen(device) > 1 && !sysfs_exists(device, ".", "idVendor"))
		dirname(device);

	return strlen(device) > 1;
}

/* Two adapters with one make and serial number have one link in by-id, which leads to either */
static bool has_twin(const char *device)
{
	static const char * const files[] = { "idVendor", "idProduct", "product", "serial" };
	char line[SYSFS_LINE];
	int alike = 0;

	for_each_name(other, folder_list(USB_DEVICES)) {
		bool same = true;

		for (size_t f = 0; f < ARRAY_SIZE(files) && same; f++)
			same = sysfs_is(USB_DEVICES, other, files[f],
					sysfs_line(device, ".", files[f], line));
		alike += same;
	}

	return alike > 1;
}

/* A CH340 has none, most CP2102 have 0001, and copies of the FT232R have zeros or A50285BI */
static bool has_own_serial(const char *device)
{
	char line[SYSFS_LINE];
	const char *serial = sysfs_line(device, ".", "serial", line);

	serial += strspn(serial, "0");

	return *serial && strcmp(serial, "1") && strcmp(serial, "A50285BI") && !has_twin(device);
}

bool adapter_link(const char *port, char link[PATH_MAX])
{
	char device[PATH_MAX];

	if (!find_usb_device(port, device))
		return false;

	/* The user may have chosen the socket on purpose */
	return (!is_below(port, BY_PATH) && has_own_serial(device) &&
		find_link(BY_ID "*", port, link)) || find_link(BY_PATH "*", port, link);
}

/* Finds a service other than @except that follows the adapter at @port, or any if that is NULL */
static bool find_service(const char *port, const char *except, char service[NAME_MAX + 1])
{
	*service = '\0';
	for_each_name(name, folder_list(FOLLOWED))
		if (!*service && strcmp(name, except) &&
		    !access(formatted(PORT_FILES "%s.conf", name), F_OK) &&
		    (!port || is_same_port(formatted(FOLLOWED "%s", name), port)))
			strcpy(service, name);

	return *service;
}

bool adapter_service(const char *port, char service[NAME_MAX + 1])
{
	return find_service(port, "", service);
}

/* Tells whether @link is in by-id, and may lead to another adapter of the same name */
static bool is_ambiguous(const char *link, const char *service)
{
	char device[PATH_MAX], other[NAME_MAX + 1], its[PATH_MAX];

	if (!is_below(link, BY_ID) || !find_usb_device(link, device))
		return false;
	if (has_twin(device))
		return true;

	/* The twin may be here alone, in the socket that another service follows */
	return find_service(link, service, other) &&
	       is_below(link_read(formatted(FOLLOWED "%s", other), its), BY_PATH);
}

int adapter_choose(const char **path, const char *given, struct error *error)
{
	char device[PATH_MAX];

	if (!given)
		return is_ambiguous(*path, "") ? fail(error, "%s: " TWINS, *path) : 0;

	if (*path && find_usb_device(given, device) && find_usb_device(*path, device) &&
	    !is_same_port(*path, given))
		return fail(error,
			    "the file is for %s, which is not %s now. Leave the port out, or give it as --port",
			    *path, given);
	*path = given;

	return 0;
}

/* Returns why the port at @path is not to be used now, or NULL */
static const char *obstacle(const char *path, const char *service)
{
	if (access(path, F_OK))
		return is_below(path, BY_ID) || is_below(path, BY_PATH) ?
		       "that adapter is not plugged in. " NAME_IT : "it is not there";

	return is_ambiguous(path, service) ? TWINS : NULL;
}

static void pause_for(const char *path, const char *why, const char **said)
{
	if (why != *said) {
		warnx("waiting for %s: %s", path, why);
		service_report_ready();
	}
	*said = why;
	usleep(LOOK_MS * 1000);
}

/* Waits for the port @usual, and returns its adapter's link, or @usual if it has none */
static const char *first_adapter(const char *service, const char *usual, char link[PATH_MAX])
{
	char device[PATH_MAX], other[NAME_MAX + 1];
	unsigned int unnamed_ms = 0;
	const char *said = NULL;

	for (;;) {
		const char *why = obstacle(usual, service);
		bool linked = !why && adapter_link(usual, link);

		if (!why && !find_usb_device(usual, device))
			return usual;
		if (linked && find_service(usual, service, other))
			why = "its adapter is that of another port's file. " NAME_IT;
		if (!why && (linked || unnamed_ms >= SETTLE_MS))
			return linked ? link : usual;

		/* udev makes the links a moment after the port has appeared */
		unnamed_ms += why ? 0 : LOOK_MS;
		pause_for(usual, why ?: said, &said);
	}
}

/* Only a name such as ttyUSB0 changes its adapter. A link was made to stay. */
static bool is_link(const char *path)
{
	struct stat status;

	return !lstat(path, &status) && S_ISLNK(status.st_mode);
}

const char *adapter_follow(const char *service, const char *named, const char *usual)
{
	static char link[PATH_MAX];
	const char *record = formatted(FOLLOWED "%s", service), *path = named, *said = NULL, *why;
	char other[NAME_MAX + 1];

	if (named)
		unlink(record);
	else if (*link_read(record, link))
		path = link;
	else
		path = first_adapter(service, usual, link);

	if (!named && is_link(usual))
		return usual;
	if ((is_below(path, BY_ID) || is_below(path, BY_PATH)) && !is_link(record) &&
	    symlink(path, record))
		warn("cannot note the adapter in %s", record);

	for (unsigned int waited_ms = 0; (why = obstacle(path, service)); waited_ms += LOOK_MS) {
		/* The only adapter that any service follows has been replaced, or moved */
		if (!named && waited_ms >= SETTLE_MS && access(path, F_OK) &&
		    !access(usual, F_OK) && !find_service(NULL, service, other)) {
			warnx("%s takes the place of %s", usual, path);
			return usual;
		}
		pause_for(path, why, &said);
	}

	return path;
}
