// SPDX-License-Identifier: GPL-2.0
/* The board's SPI buses: which of them a display may use, and which one is the header's */

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "devices.h"
#include "spi-parts.h"

#define TREE		ROOT "/sys/firmware/devicetree"
#define BUSES		ROOT "/sys/class/spi_master"
/* The buses from this number on were made for displays on three GPIOs */
#define FIRST_GPIO_BUS	1000

#define TURN_SPI_ON \
	"Turn SPI on: on Raspberry Pi OS with 'sudo raspi-config nonint do_spi 0', elsewhere as \"Turning SPI on\" in the manual says"

#define ANY_SELECT	(-1)

/* Tells whether one of the board's "compatible" strings contains @text */
static bool board_is(const char *text)
{
	char list[256];
	ssize_t len = sysfs_read(TREE, "base", "compatible", list, sizeof(list));

	return len > 0 && memmem(list, len, text, strlen(text));
}

/* Many boards boot from a flash chip on SPI */
static bool has_flash(unsigned int bus, int select)
{
	const char *folder = formatted(BUSES "/spi%u/of_node", bus);

	for_each_name(node, folder_list(folder)) {
		char list[256];
		ssize_t len = sysfs_read(folder, node, "compatible", list, sizeof(list));
		uint32_t reg = 0;

		sysfs_read(folder, node, "reg", &reg, sizeof(reg));
		if (leddisp_spi_node_is_flash(node, list, len) &&
		    (select == ANY_SELECT || select == (int)ntohl(reg)))
			return true;
	}

	return false;
}

/* The drivers refuse this bus. It must not pass for the header's either, when SPI is off. */
static bool is_boot_flash(unsigned int bus)
{
	char node[PATH_MAX];

	if (!board_is(LEDDISP_BOOT_FLASH_BOARD))
		return false;

	return *link_read(formatted(BUSES "/spi%u/of_node", bus), node) ?
	       !strcmp(basename(node), LEDDISP_BOOT_FLASH_BUS) : bus == 10;
}

unsigned int buses_list(char list[MAX_BUS_LIST])
{
	unsigned int number, buses = 0;

	*list = '\0';
	for_each_name(bus, folder_list(BUSES))
		if (sscanf(bus, "spi%u", &number) == 1 && number < FIRST_GPIO_BUS &&
		    !is_boot_flash(number) && !has_flash(number, ANY_SELECT))
			append(list, MAX_BUS_LIST, buses++ ? ", %u" : "%u", number);

	return buses;
}

static int no_bus(const struct device *device, struct error *error)
{
	return fail(error, "there is no SPI bus%s. " TURN_SPI_ON "%s",
		    has_flash(0, ANY_SELECT) ? " but bus 0, which has a flash chip" : "",
		    overlay_parameter(device->overlay, "load") ?
		    ". Or wire it to any three GPIOs, and name them with clk, din and load" : "");
}

/* spidev also serves real parts, such as radios. The drivers refuse what another driver has. */
static int check_no_part(const struct device *device, int bus, struct error *error)
{
	const char *place = formatted("spi%d.%s", bus, device_value(device, "cs"));
	char alias[SYSFS_LINE];

	if (!*sysfs_line(SPI_DEVICES, place, "modalias", alias) ||
	    (sysfs_exists(SPI_DEVICES, place, "driver") &&
	     !sysfs_exists(SPI_DEVICES, place, "spidev")) ||
	    (!strncmp(alias, "spi:", 4) && leddisp_spi_is_placeholder(alias + 4)))
		return 0;

	return fail(error,
		    "the system says that %s has another part (%s). If the display really is wired there, give bus=%d",
		    place, alias, bus);
}

/* The choice is kept among the parameters, since another bus may appear later */
int bus_choose(struct device *device, struct error *error)
{
	char list[MAX_BUS_LIST];
	unsigned int count = buses_list(list);

	if (device_given(device, "bus"))
		return 0;
	if (!count)
		return no_bus(device, error);

	/* Bus 0 is the header's on a Pi, but often not on other boards. A stored file means it. */
	if (count > 1 && (*list != '0' ||
			  (board_is("") && !board_is("raspberrypi,") && !*device->path)))
		return fail(error, "name the SPI bus with bus=. There are: %s", list);

	if (!*device->path && check_no_part(device, atoi(list), error))
		return -1;

	return device_set(device, "bus", count > 1 ? "0" : list, error);
}

int bus_check_allowed(const struct device *device, struct error *error)
{
	const char *bus = device_given(device, "bus"), *select = device_value(device, "cs");

	if (bus && is_boot_flash(atoi(bus)))
		return fail(error,
			    "SPI bus %s leads to the bootloader's flash, which a display's traffic could overwrite. The header has bus 0. %s",
			    bus, sysfs_exists(BUSES, "spi0", "") ? "Give bus=0" : TURN_SPI_ON);
	if (bus && has_flash(atoi(bus), atoi(select)))
		return fail(error,
			    "spi%s.%s leads to a flash chip, which a display's traffic could overwrite. The board's manual says which bus is on the header",
			    bus, select);

	return 0;
}

int bus_check_present(const struct device *device, struct error *error)
{
	const char *bus = device_given(device, "bus");
	char list[MAX_BUS_LIST];

	if (!bus || !access(formatted(BUSES "/spi%s", bus), F_OK))
		return 0;

	return buses_list(list) ? fail(error, "there is no SPI bus %s. There are: %s", bus, list) :
				  no_bus(device, error);
}
