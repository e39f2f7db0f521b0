// SPDX-License-Identifier: GPL-2.0
/* leddisp add: makes a display now, and at each boot */

#include <stdio.h>

#include "base/commands/commands.h"
#include "displays/devices/devices.h"

static bool is_there(const struct device *device)
{
	struct device live;

	return store_find(&live, LIVE, device, device_replaces) && display_exists(live.name);
}

static int add_file(const char *file, struct error *error)
{
	struct device device;
	int ret;

	if (store_load(&device, STORED, file, error))
		return -1;

	ret = device_locate(&device, error);

	/* A missing bus or GPIO chip is no failure, since udev calls again when one appears */
	if (*device.name && (ret || device_check_present(&device, error))) {
		printf("%s waits: %s\n", device.name, error->text);
		return 0;
	}

	if (ret || (!is_there(&device) && device_apply(&device, false, error)))
		return fail_with(error, error->status, "%s: %s", device.path, error->text);

	return 0;
}

static int add_stored(void)
{
	struct error error;
	int status = 0;

	if (store_lock(&error) < 0)
		die(&error);

	for_each_name(file, store_list(STORED))
		if (add_file(file, &error))
			status = error_print(&error);

	return status;
}

/* The installer asks this too, so that it and "add" agree on whether SPI is on */
static int print_buses(void)
{
	char list[MAX_BUS_LIST];

	return !buses_list(list) || puts(list) == EOF;
}

static int add_words(char **words, bool store)
{
	struct device device = { .added = true }, old;
	char line[MAX_LINE];
	struct error error;
	bool replaces;

	for (; *words; words++)
		if (device_parse(&device, *words, &error))
			die(&error);
	if (!device.overlay)
		usage_error("name a display, such as max7221 or max7221,type=matrix,chips=4");

	if (store_lock(&error) < 0 || device_locate(&device, &error))
		die(&error);

	replaces = store_find(&old, LIVE, &device, device_replaces);
	if (device_apply(&device, store, &error))
		die(&error);

	printf("%s: %u", device.name, sysfs_number(DISPLAYS, device.name, "width"));
	if (sysfs_is(DISPLAYS, device.name, "type", "matrix"))
		printf("x%u", sysfs_number(DISPLAYS, device.name, "height"));
	else
		printf(" digits");
	if (replaces)
		printf(", in the place of %s", device_format(&old, line));
	putchar('\n');

	return 0;
}

static struct {
	bool temporary, stored, buses;
} given;

static int cmd_add(char **words)
{
	if (given.stored && (given.temporary || *words))
		usage_error("--stored stands alone");

	if (given.buses && (given.stored || given.temporary || *words))
		usage_error("--buses stands alone");
	if (given.buses)
		return print_buses();

	return given.stored ? add_stored() : add_words(words, !given.temporary);
}

static const struct command_option options[] = {
	OPTION_FLAG('t', "temporary", &given.temporary, "store nothing"),
	OPTION_FLAG(0, "stored", &given.stored,
		    "make the stored displays that are not there, as at boot"),
	OPTION_FLAG(0, "buses", &given.buses, "print the SPI buses that a display may use"),
	{ }
};

const struct command add_command = {
	.name = "add",
	.arguments = "[--temporary] KIND[,PARAMETER]... | --stored | --buses",
	.summary = "make a display, now and at each boot: max7221,type=matrix,chips=4",
	.options = options,
	.run = cmd_add,
};
