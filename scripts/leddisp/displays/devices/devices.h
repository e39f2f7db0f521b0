/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Adds and removes displays at run time, and keeps a file for each.
 *
 * The tool makes a display by writing a line to its driver's new_device file. That line begins
 * with the display's place: a chip select such as "spi0.0", or a name made from its GPIOs.
 */
#ifndef DEVICES_H
#define DEVICES_H

#include "overlay.h"

/* The files of the displays to make at each boot, and of those made since this boot */
#define STORED		ROOT "/etc/leddisp/devices"
#define LIVE		ROOT "/run/leddisp/devices"

#define SPI_DEVICES	ROOT "/sys/bus/spi/devices"
#define MAX_BUS_LIST	256

/* buses.c: writes the numbers of the SPI buses that a display may use, and returns how many */
unsigned int buses_list(char list[MAX_BUS_LIST]);

/* Sets the parameter "bus", unless the user has given it */
int bus_choose(struct device *device, struct error *error);

/* These fail if the display's bus must never be used, or if it is not there at present */
int bus_check_allowed(const struct device *device, struct error *error);
int bus_check_present(const struct device *device, struct error *error);

/*
 * gpio.c: sets @device->gpiochip to the label of the GPIO chip that the user named. The default
 * is the chip that drives a Raspberry Pi's pin header, or else the only one.
 */
int gpiochip_choose(struct device *device, struct error *error);
int gpiochip_check_present(const struct device *device, struct error *error);

/* Returns how many GPIOs the chip with this label has, or 0 if that is not known */
unsigned int gpiochip_lines(const char *gpiochip);

/* Tells whether the GPIO is taken, and gives the name under which it was, or "" */
bool gpio_find_consumer(const char *gpiochip, unsigned int gpio, char *consumer, size_t size);

/* owners.c: fails if anything but @old, which may be NULL, uses one of the display's GPIOs */
int pins_check_free(const struct device *device, const struct device *old, struct error *error);

/*
 * place.c: checks the parameters together, and works out the display's place and name.
 * If only its bus or its GPIO chip cannot be chosen, it fails but sets the name.
 */
int device_locate(struct device *device, struct error *error);
int device_check_present(const struct device *device, struct error *error);

/*
 * Tells whether two located lines are for the same display, so that one replaces the other.
 * They must have the same chip select, the same GPIOs, or the same name and a GPIO in common.
 * Two virtual displays must have the same name.
 */
bool device_replaces(const struct device *device, const struct device *other);

/*
 * Writes the display's line for new_device. If @receiver is set, it writes the line of the
 * display's Cricket bus receiver instead, and returns false if the display has no receiver.
 */
bool device_line(const struct device *device, bool receiver, char line[MAX_LINE]);

/* store.c: the lock guards both folders. Returns a descriptor to close for unlocking, or -1. */
int store_lock(struct error *error);

/* As folder_list(), for the displays' files in @folder */
char **store_list(const char *folder);
int store_load(struct device *device, const char *folder, const char *file, struct error *error);

/* These load and locate the first display in @folder for which @match is true, or with @name */
bool store_find(struct device *found, const char *folder, const struct device *device,
		bool (*match)(const struct device *device, const struct device *found));
bool store_find_name(struct device *found, const char *folder, const char *name);

/* A file is first written as a hidden draft. Committing it drops the file that it replaces. */
int store_draft(const struct device *device, const char *folder, struct error *error);
int store_commit(const struct device *device, const char *folder, struct error *error);
void store_drop_draft(const char *folder);

/* Deletes the file @path of @folder, so that it does not come back after a power cut */
int store_delete(const char *folder, const char *path, struct error *error);

/* kernel.c */
int device_load_modules(const struct device *device, struct error *error);
int device_create(const struct device *device, struct error *error);

/* These return whether the display was there. The second needs no file to tell its place. */
bool device_delete(const struct device *device);
bool display_delete(const char *name);

/* Returns the name of the display's driver, which is within @link, or "" if it has none */
const char *display_driver(const char *name, char link[PATH_MAX]);

/* Tells whether the display comes from the device tree, and not from new_device */
bool display_is_in_tree(const char *name);

/* Finds as many of a display's parameters as can be known. Only a board's group has an overlay. */
void device_of_display(struct device *device, const char *name);

/*
 * snapshot.c: the settings, zones and content of a display, kept while it is made anew. A timed
 * text and what a port shows are left out, since nothing would ever take them away again.
 */
struct snapshot;

struct snapshot *snapshot_take(const char *name);

/* The first is for a display that was made anew, the second for one that was only written to */
void snapshot_restore(const struct snapshot *snapshot);
void snapshot_restore_content(const struct snapshot *snapshot);

/* For a display whose content has turned out to belong to a program */
void snapshot_drop_content(struct snapshot *snapshot);
void snapshot_free(struct snapshot *snapshot);

/*
 * change.c: makes the display, after deleting the one that it replaces, if any. With @store it is
 * also made at each boot. After a failure all is as it was. The caller holds store_lock().
 */
int device_apply(const struct device *device, bool store, struct error *error);

/* Only writes the file in STORED. The caller holds store_lock(). */
int device_store(const struct device *device, struct error *error);

#endif /* DEVICES_H */
