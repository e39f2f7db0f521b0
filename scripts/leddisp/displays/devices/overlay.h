/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The line that "leddisp add" takes, such as "max7221,type=matrix,chips=4".
 *
 * It has the syntax of a Raspberry Pi's dtoverlay line: the name of an overlay, and then its
 * parameters. The tool loads no overlay, but has a table of each one's parameters and of the
 * device-tree properties that they set. Nothing here reads or changes the system.
 */
#ifndef OVERLAY_H
#define OVERLAY_H

#include "base/base.h"

#define MAX_PARAMETERS	32
#define MAX_TEXT	48		/* The bytes of a label, or of another free text */
#define MAX_VALUE	64
#define MAX_PLACE	32
#define MAX_LINE	2048
#define SEPARATORS	", \t\r\n"	/* The characters between the parameters of a line */

struct parameter {
	const char *name;
	enum { NUMBER, FLAG, TEXT, PIN } kind;
	const char *property;	/* The one that it sets, or NULL. Pins may share one, as a list. */
				/* A flag may give it a value, as in "rotation=180". */
	unsigned int min, max;	/* The range of a number */
	const char *words;	/* The allowed values, with commas between; NULL allows any */
	bool permutation;	/* The text must have the letters of @fallback, in any order */
	bool (*has_form)(const char *text);	/* Checks a text with a syntax of its own */
	const char *form;	/* That syntax, in words */
	const char *fallback;	/* The driver's default; for a pin, the GPIO of a bare name */
	const char *needs;	/* It is allowed only beside this "NAME=VALUE" or "NAME" */
	const char *suffix;	/* The GPIO flags that a pin always has, such as ":low" */
	const char *low;	/* The name of the flag that makes a pin active low */
	bool optional;		/* The display works without this pin, so its place ignores it */
	bool receiver;		/* It belongs to the Cricket bus receiver, a device of its own */
};

struct advice;

struct overlay {
	const char *name;
	const char *alias;	/* Other names for it, with commas between, or NULL */
	const char *driver;	/* The name of the driver, and of its module */
	const char *family;	/* The start of the "compatible" string of its chips, if any */
	const char *model;	/* For a board's overlay, the property "model" of its chips */
	bool group;		/* It makes a group, which "add" cannot do */
	bool spi;		/* The driver is an SPI driver, and not a platform driver */
	const struct parameter *tables[10];	/* Each ends with an empty row */
	const char *presets[16];	/* The overlay's own defaults, each as "NAME=VALUE" */
	const char *fixed;	/* Properties that no parameter sets, or NULL */
	void (*advise)(struct advice *advice);	/* Lists the wiring faults for "leddisp test" */
};

/* One display, as a line describes it */
struct device {
	const struct overlay *overlay;
	struct {
		const struct parameter *parameter;
		char value[MAX_VALUE + 1];
	} given[MAX_PARAMETERS];
	unsigned int count;
	bool added;		/* The tool has made the display, and so can change it */
	/* device_locate() sets these. The place is the drivers' name for where it is wired. */
	char place[MAX_PLACE + 1], name[MAX_VALUE + 1], gpiochip[MAX_VALUE + 1];
	char path[PATH_MAX];	/* The file that it was loaded from, if any */
};

/* overlays.c: finds an overlay that can be added */
int overlay_find(const struct overlay **overlay, const char *name, struct error *error);

/* Returns the overlay that has all the parameters of @driver, or NULL */
const struct overlay *overlay_of_driver(const char *driver);

/* Returns the overlay of the board @model, or NULL */
const struct overlay *overlay_of_model(const char *model);

/* Adds the parameters of @line. If @device has no overlay yet, the first word names one. */
int device_parse(struct device *device, const char *line, struct error *error);

/* tables.c: cs and bus; clk, din and load; cricket and class_id; upside_down; label and gpiochip */
extern const struct parameter spi_parameters[], wire_parameters[], cricket_parameters[],
	rotation_parameters[], common_parameters[];

/* Returns the parameter after @last, or the first one for NULL */
const struct parameter *overlay_next(const struct overlay *overlay, const struct parameter *last);
const struct parameter *overlay_parameter(const struct overlay *overlay, const char *name);

#define for_each_parameter(row, overlay) \
	for (const struct parameter *row = NULL; (row = overlay_next(overlay, row));)

/* parameters.c: checks and sets one, replacing any earlier value. @text is NULL for a bare name. */
int device_set(struct device *device, const char *name, const char *text, struct error *error);

/* Returns the value that the user gave, or NULL */
const char *device_given(const struct device *device, const char *name);
/* The same, but the overlay's preset counts too */
const char *device_chosen(const struct device *device, const char *name);
/* The same, but the driver's default counts too. Returns "" if there is no value at all. */
const char *device_value(const struct device *device, const char *name);
bool device_flag(const struct device *device, const char *name);

/* Returns the GPIO of a parameter, or -1 if it is no pin or has none */
int device_gpio(const struct device *device, const struct parameter *parameter);

/* Returns the display's parameter for this GPIO of the chip @gpiochip, or NULL */
const struct parameter *device_pin_at(const struct device *device, const char *gpiochip, int gpio);

/* Tells whether a chip for SPI is wired to three GPIOs, and not to an SPI controller */
bool device_on_wires(const struct device *device);

/* These refuse, or unset, the parameters that lack what their @needs names */
int device_check_needs(const struct device *device, struct error *error);
void device_drop_unmet(struct device *device);

/* Writes the line that device_parse() would read back, and returns @line */
char *device_format(const struct device *device, char line[MAX_LINE]);

#endif /* OVERLAY_H */
