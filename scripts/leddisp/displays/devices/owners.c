// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out whether something else uses a display's GPIOs.
 *
 * The drivers cannot do this. Most pin controllers hand out a pin that SPI, I2C or a UART is
 * using, and leave it an input afterwards, so that even a failed attempt would break that bus.
 */

#include <fcntl.h>
#include <linux/mount.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "devices.h"

#define MAX_OWNER	256

/* If debugfs is not mounted, this mounts it where no other process sees it, until the close */
static int open_pinctrl_folder(void)
{
	int folder = open(ROOT "/sys/kernel/debug/pinctrl", O_PATH | O_CLOEXEC);
	scoped_fd context = -1;
	scoped_fd mount = -1;

	if (folder >= 0 || *ROOT)
		return folder;

	/* If one of these calls fails, so do all after it */
	context = syscall(SYS_fsopen, "debugfs", FSOPEN_CLOEXEC);
	syscall(SYS_fsconfig, context, FSCONFIG_CMD_CREATE, NULL, NULL, 0);
	mount = syscall(SYS_fsmount, context, FSMOUNT_CLOEXEC, MOUNT_ATTR_RDONLY);

	return openat(mount, "pinctrl", O_PATH | O_CLOEXEC);
}

static FILE *open_file(int folder, const char *controller, const char *name)
{
	int fd = openat(folder, formatted("%s/%s", controller, name), O_RDONLY | O_CLOEXEC);

	return fd < 0 ? NULL : must_have(fdopen(fd, "r"));
}

/*
 * Returns the controller's number for a GPIO, or -1. Its file has lines such as
 * "64: LABEL GPIOS [576 - 607] PINS [64 - 95]", which begin with the first GPIO of the range.
 * Some drivers put a bank's number there instead, but then the range covers the whole chip.
 */
static int find_pin(int folder, const char *controller, const char *gpiochip, unsigned int gpio)
{
	scoped_file *file = open_file(folder, controller, "gpio-ranges");
	unsigned int start, first, last, lines = gpiochip_lines(gpiochip);
	char line[MAX_OWNER], label[MAX_OWNER];
	int pin = -1;

	while (file && pin < 0 && fgets(line, sizeof(line), file)) {
		if (sscanf(line, "%u: %255s GPIOS [%*[^]]] PINS [%u - %u]", &start, label, &first,
			   &last) != 4 || strcmp(label, gpiochip))
			continue;
		if (last - first + 1 == lines)
			start = 0;
		if (gpio >= start && gpio - start <= last - first)
			pin = first + gpio - start;
	}

	return pin;
}

/*
 * A pin that has been given a function has a line such as "pin 10 (gpio10): OWNER ... function
 * alt0 group gpio10". A strict controller puts "device" before the owner. A hog is a setting
 * that the controller has made for itself, and that no device uses.
 */
static bool read_owner(int folder, const char *controller, int pin, char owner[MAX_OWNER])
{
	scoped_file *file = pin < 0 ? NULL : open_file(folder, controller, "pinmux-pins");
	char line[MAX_OWNER];
	bool found = false;
	int number;

	while (file && !found && fgets(line, sizeof(line), file)) {
		const char *rest = strstr(line, "): ");

		found = sscanf(line, "pin %d", &number) == 1 && number == pin && rest &&
			strstr(rest, " function ") && !strstr(rest, "(HOG)") &&
			(sscanf(rest, "): device %255s", owner) == 1 ||
			 sscanf(rest, "): %255s", owner) == 1);
	}

	return found;
}

/* Finds the device for which a pin controller has given the GPIO a function */
static bool find_function_owner(const char *gpiochip, unsigned int gpio, char owner[MAX_OWNER])
{
	scoped_fd folder = open_pinctrl_folder();

	for_each_name(name, folder_list_at(folder, "."))
		if (read_owner(folder, name, find_pin(folder, name, gpiochip, gpio), owner))
			return true;

	return false;
}

static int refuse(const struct device *device, const char *pin, unsigned int gpio,
		  const char *owner, struct error *error)
{
	static const struct {
		const char *word, *name;
	} kinds[] = {
		{ "spi", "SPI" }, { "i2c", "I2C" }, { "serial", "a UART" }, { "uart", "a UART" },
	};
	const char *kind = "another driver or program";

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (strstr(owner, kinds[i].word))
			kind = kinds[i].name;

	return fail(error, "GPIO %u (%s) is in use by %s (%s). Choose another GPIO%s", gpio, pin,
		    kind, *owner ? owner : "the kernel does not say which",
		    device_on_wires(device) && strstr(owner, "spi") ?
		    ", or leave out clk, din and load if the display is wired to SPI's own pins" :
		    ", or turn off what uses this one");
}

int pins_check_free(const struct device *device, const struct device *old, struct error *error)
{
	for_each_parameter(parameter, device->overlay) {
		int gpio = device_gpio(device, parameter);
		char owner[MAX_OWNER];

		if (gpio < 0 || (old && device_pin_at(old, device->gpiochip, gpio)))
			continue;
		if (find_function_owner(device->gpiochip, gpio, owner) ||
		    gpio_find_consumer(device->gpiochip, gpio, owner, sizeof(owner)))
			return refuse(device, parameter->name, gpio, owner, error);
	}

	return 0;
}
