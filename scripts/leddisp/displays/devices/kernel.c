// SPDX-License-Identifier: GPL-2.0
/* Creates and deletes a display through its driver, and finds out what an existing display is */

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include "devices.h"

#define SPI_DRIVERS		ROOT "/sys/bus/spi/drivers"
#define PLATFORM_DRIVERS	ROOT "/sys/bus/platform/drivers"
#define RECEIVER		"cricket-bus"
#define OUR_DEVICE		"/leddisp:"
#define NODE			"device/of_node/"

#define GET_MODULE \
	"If the kernel rejects its key, see \"Secure Boot\" in the manual. " \
	"If leddisp or the kernel was upgraded, reboot; else install leddisp for this kernel"
#define FREE_PLACE \
	"Choose another place, or free this one: stop the program that uses it, run " \
	"'leddisp remove' for its display, or take its dtoverlay line out of config.txt"

static const char *drivers_of(const struct device *device, bool receiver)
{
	return device->overlay->spi && !receiver ? SPI_DRIVERS : PLATFORM_DRIVERS;
}

static const char *driver_of(const struct device *device, bool receiver)
{
	return receiver ? RECEIVER : device->overlay->driver;
}

static int load_driver(const char *drivers, const char *driver, struct error *error)
{
	char * const command[] = { "modprobe", (char *)driver, NULL };

	/* Under udev there is no PATH, and after su the PATH lacks /sbin */
	if (!sysfs_exists(drivers, driver, "") && program_run("modprobe", command) < 0)
		program_run(ROOT "/sbin/modprobe", command);

	if (!sysfs_exists(drivers, driver, ""))
		return fail(error, "cannot load the module %s. " GET_MODULE, driver);
	if (!sysfs_exists(drivers, driver, "new_device"))
		return fail(error, "%s was built without CONFIG_LEDDISP_NEW_DEVICE", driver);

	return 0;
}

int device_load_modules(const struct device *device, struct error *error)
{
	char line[MAX_LINE];

	return load_driver(drivers_of(device, false), driver_of(device, false), error) ?:
	       device_line(device, true, line) ? load_driver(PLATFORM_DRIVERS, RECEIVER, error) : 0;
}

/* The driver's reason names a property, but the user knows only the parameter that sets it */
static int translate(const struct device *device, const char *reason, struct error *error)
{
	for_each_parameter(parameter, device->overlay) {
		size_t len = parameter->property ? strlen(parameter->property) : 0;

		if (len && parameter->kind != PIN && !strncmp(reason, parameter->property, len) &&
		    reason[len] == ':')
			return fail(error, "%s%s", parameter->name, reason + len);
	}

	return fail(error, "%s", reason);
}

/* Finds the first error that @driver has logged: "LEVEL,...;DRIVER DEVICE: [error -N: ]REASON" */
static int read_reason(int log, const struct device *device, const char *driver,
		       struct error *error)
{
	char record[8192];
	ssize_t len;

	while ((len = read(log, record, sizeof(record) - 1)) > 0) {
		char *text;

		record[len] = '\0';
		record[strcspn(record, "\n")] = '\0';
		text = strchr(record, ';');
		if (atoi(record) > LOG_ERR || !text || strncmp(text + 1, driver, strlen(driver)))
			continue;

		text = strstr(text, ": ");
		if (text && !strncmp(text, ": error -", strlen(": error -")))
			text = strstr(text + 1, ": ");
		if (text)
			return translate(device, text + 2, error);
	}

	return 0;
}

/* A part is the display itself, or its Cricket @receiver */
static int create_part(const struct device *device, bool receiver, struct error *error)
{
	const char *driver = driver_of(device, receiver);
	char line[MAX_LINE];
	scoped_fd log = -1;
	int errnum;

	if (!device_line(device, receiver, line))
		return 0;

	log = open(ROOT "/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	lseek(log, 0, SEEK_END);
	errnum = sysfs_put(drivers_of(device, receiver), driver, "new_device", line);
	if (!errnum)
		return 0;

	return fail(error, "cannot add %s: %s%s", device->name,
		    read_reason(log, device, driver, error) ? error->text : strerror(errnum),
		    errnum == EBUSY ? ". " FREE_PLACE : "");
}

static bool delete_part(const struct device *device, bool receiver)
{
	char line[MAX_LINE];

	return device_line(device, receiver, line) &&
	       !sysfs_write(drivers_of(device, receiver), driver_of(device, receiver),
			    "delete_device", line, strcspn(line, " "));
}

int device_create(const struct device *device, struct error *error)
{
	if (create_part(device, false, error))
		return -1;
	if (!create_part(device, true, error))
		return 0;

	delete_part(device, false);

	return -1;
}

/* If the display took the spidev's place early in the boot, udev has yet to load spidev */
static void announce_spidev(const char *place)
{
	if (!sysfs_exists(SPI_DEVICES, place, "driver"))
		sysfs_put(SPI_DEVICES, place, "uevent", "add");
}

bool device_delete(const struct device *device)
{
	delete_part(device, true);
	if (!delete_part(device, false))
		return false;
	announce_spidev(device->place);

	return true;
}

/* The device is spiBUS.SELECT, or leddisp:PLACE, or is on the bus of leddisp:PLACE.BUS */
bool display_delete(const char *name)
{
	char real[PATH_MAX], *place, *slash;

	if (display_is_in_tree(name) || !realpath(formatted(DISPLAYS "/%s/device", name), real))
		return false;

	place = strstr(real, OUR_DEVICE);
	place = place ? place + strlen(OUR_DEVICE) : basename(real);
	slash = strchr(place, '/');
	if (slash)
		*(char *)(memrchr(place, '.', slash - place) ?: slash) = '\0';

	sysfs_put(PLATFORM_DRIVERS, RECEIVER, "delete_device", formatted("%s.rx", place));
	if (sysfs_put(DISPLAYS, name, "device/driver/delete_device", place))
		return false;
	announce_spidev(place);

	return true;
}

const char *display_driver(const char *name, char link[PATH_MAX])
{
	return basename(link_read(formatted(DISPLAYS "/%s/device/driver", name), link));
}

/* An added display may have a node too, which is that of the spidev that it has replaced */
bool display_is_in_tree(const char *name)
{
	char link[PATH_MAX], compatible[SYSFS_LINE];
	const struct overlay *overlay = overlay_of_driver(display_driver(name, link));

	sysfs_line(DISPLAYS, name, NODE "compatible", compatible);

	return !overlay || (overlay->family && strstr(compatible, overlay->family));
}

static void read_node(struct device *device, const char *name)
{
	for_each_parameter(parameter, device->overlay) {
		char file[64], value[MAX_VALUE + 1] = "", *meaning = file;
		struct error ignored;
		uint32_t cell;

		if (!parameter->property || parameter->kind == PIN || parameter->receiver)
			continue;

		snprintf(file, sizeof(file), NODE "%s", parameter->property);
		strsep(&meaning, "=");

		/* The overlay may have a flag on that its line has turned off */
		if (sysfs_read(DISPLAYS, name, file, value, MAX_VALUE) < 0) {
			if (parameter->kind == FLAG && !device_given(device, parameter->name))
				device_set(device, parameter->name, "off", &ignored);
			continue;
		}

		memcpy(&cell, value, sizeof(cell));
		if (parameter->kind == NUMBER || (meaning && isdigit((unsigned char)*meaning)))
			sprintf(value, "%u", ntohl(cell));
		if (meaning && strcmp(value, meaning))
			continue;
		device_set(device, parameter->name, parameter->kind == FLAG ? NULL : value,
			   &ignored);
	}
}

static const struct overlay *board_of(const char *name)
{
	char model[SYSFS_LINE];

	return overlay_of_model(sysfs_line(DISPLAYS, name, NODE "model", model));
}

/* A board's overlay sets its chips alike, so the first member speaks for all */
static void read_member(struct device *device, const char *group)
{
	for_each_name(name, folder_list(DISPLAYS)) {
		const struct overlay *board;

		if (!sysfs_is(DISPLAYS, name, "group", group))
			continue;
		board = board_of(name);
		if (board && board->group) {
			device->overlay = board;
			read_node(device, name);
			return;
		}
	}
}

void device_of_display(struct device *device, const char *name)
{
	bool in_tree = display_is_in_tree(name);
	char link[PATH_MAX];

	if (!in_tree && store_find_name(device, LIVE, name))
		return;

	*device = (struct device){ .overlay = overlay_of_driver(display_driver(name, link)) };
	if (!device->overlay)
		read_member(device, name);
	else if (in_tree)
		device->overlay = board_of(name) ?: device->overlay;

	if (in_tree && device->overlay)
		read_node(device, name);
}
