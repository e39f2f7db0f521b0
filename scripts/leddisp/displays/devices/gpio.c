// SPDX-License-Identifier: GPL-2.0
/* The board's GPIO chips, and which of them a display is wired to */

#include <fcntl.h>
#include <glob.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "devices.h"

#define MAX_GPIOCHIPS	64

struct gpiochips {
	struct gpiochip_info chips[MAX_GPIOCHIPS];
	unsigned int count;
	char list[768];		/* Their labels and numbers, for a message */
};

/* Asks a GPIO chip for information. @name is that of its file in /dev, or only its number. */
static bool query(const char *name, unsigned long request, void *answer)
{
	unsigned int number;
	scoped_fd fd = -1;

	if (!strncmp(name, "gpiochip", strlen("gpiochip")))
		name += strlen("gpiochip");
	if (number_parse(name, 0, UINT_MAX, &number))
		fd = open(formatted(ROOT "/dev/gpiochip%u", number), O_RDONLY | O_CLOEXEC);

	return fd >= 0 && !ioctl(fd, request, answer);
}

static void list_gpiochips(struct gpiochips *all)
{
	glob_t paths = { };

	*all = (struct gpiochips){ };
	glob(ROOT "/dev/gpiochip[0-9]*", 0, NULL, &paths);
	for (size_t i = 0; i < paths.gl_pathc && all->count < MAX_GPIOCHIPS; i++) {
		struct gpiochip_info *chip = &all->chips[all->count];

		/* Raspberry Pi OS links gpiochip4 to gpiochip0, which must not count twice */
		if (query(basename(paths.gl_pathv[i]), GPIO_GET_CHIPINFO_IOCTL, chip) &&
		    !strcmp(chip->name, basename(paths.gl_pathv[i])))
			append(all->list, sizeof(all->list), "%s %s (%s)", all->count++ ? "," : "",
			       chip->label, chip->name + strlen("gpiochip"));
	}
	globfree(&paths);
}

static unsigned int count_label(const struct gpiochips *all, const char *label)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < all->count; i++)
		count += !strcmp(all->chips[i].label, label);

	return count;
}

static const char *usual_gpiochip(const struct gpiochips *all, const struct device *device)
{
	static const char * const headers[] = {
		"pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835",
	};

	for (size_t i = 0; i < ARRAY_SIZE(headers); i++)
		if (count_label(all, headers[i]))
			return headers[i];

	/* An overlay's own pins are a Pi's. Only a stored file may rely on them elsewhere. */
	for_each_parameter(parameter, device->overlay)
		if (device_gpio(device, parameter) >= 0 && !device_given(device, parameter->name) &&
		    !*device->path)
			return NULL;

	return all->count == 1 ? all->chips[0].label : NULL;
}

/* A chip's number is replaced by its label, since the numbers may differ at the next boot */
int gpiochip_choose(struct device *device, struct error *error)
{
	const char *given = device_given(device, "gpiochip"), *label = given;
	struct gpiochip_info numbered;
	struct gpiochips all;

	list_gpiochips(&all);
	if (given && query(given, GPIO_GET_CHIPINFO_IOCTL, &numbered))
		label = numbered.label;

	label = label ?: usual_gpiochip(&all, device);
	if (!label && !all.count)
		return fail(error, "there is no GPIO chip");
	if (!label)
		return fail(error,
			    "name the GPIO chip with gpiochip=. There are:%s. The pins are that chip's line numbers, which the board's manual gives; they are not a Raspberry Pi's",
			    all.list);
	if (count_label(&all, label) > 1 || strchr(label, ','))
		return fail(error,
			    "the kernel cannot find the GPIO chip '%s' by its label, since another chip has the same label or it contains a comma",
			    label);

	snprintf(device->gpiochip, sizeof(device->gpiochip), "%s", label);

	return given ? device_set(device, "gpiochip", device->gpiochip, error) : 0;
}

int gpiochip_check_present(const struct device *device, struct error *error)
{
	struct gpiochips all;

	/* A kernel without /dev/gpiochipN may still have the chip */
	list_gpiochips(&all);
	if (*device->gpiochip && all.count && !count_label(&all, device->gpiochip))
		return fail(error, "there is no GPIO chip '%s'. There are:%s", device->gpiochip,
			    all.list);

	return 0;
}

/* Returns zeros if no chip has the label */
static struct gpiochip_info find_gpiochip(const char *label)
{
	struct gpiochips all;

	list_gpiochips(&all);
	for (unsigned int i = 0; i < all.count; i++)
		if (!strcmp(all.chips[i].label, label))
			return all.chips[i];

	return (struct gpiochip_info){ };
}

unsigned int gpiochip_lines(const char *gpiochip)
{
	return find_gpiochip(gpiochip).lines;
}

bool gpio_find_consumer(const char *gpiochip, unsigned int gpio, char *consumer, size_t size)
{
	struct gpio_v2_line_info line = { .offset = gpio };

	query(find_gpiochip(gpiochip).name, GPIO_V2_GET_LINEINFO_IOCTL, &line);
	snprintf(consumer, size, "%s", line.consumer);

	return line.flags & GPIO_V2_LINE_FLAG_USED;
}
