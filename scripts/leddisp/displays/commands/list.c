// SPDX-License-Identifier: GPL-2.0
/* leddisp list */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/commands/commands.h"
#include "displays/devices/devices.h"

/* Of a longer message, only this many characters are listed */
#define LISTED_CHARS	32

static const char *chip_of(const char *name, char text[PATH_MAX])
{
	if (display_is_in_tree(name))
		return sysfs_line(DISPLAYS, name, "device/of_node/compatible", text);
	if (strncmp(sysfs_line(DISPLAYS, name, "device/modalias", text), "spi:", strlen("spi:")))
		return display_driver(name, text);

	return text + strlen("spi:");
}

/* A display or a zone. These files are read once, however many other rows there are. */
struct row {
	const char *name;
	char parent[SYSFS_LINE];	/* Empty for a display */
	unsigned int layer;
	struct area area;
	bool opaque;
};

static struct row read_row(const char *name)
{
	struct row row = { .name = name, .opaque = !sysfs_is(DISPLAYS, name, "source", "none") };
	char line[SYSFS_LINE];

	if (*sysfs_line(DISPLAYS, name, "parent", row.parent)) {
		row.layer = sysfs_number(DISPLAYS, name, "layer");
		area_parse(sysfs_line(DISPLAYS, name, "area", line), &row.area);
	}

	return row;
}

/* Each display is followed by its zones, from the lowest to the topmost */
static int by_place(const void *first, const void *second)
{
	const struct row *a = first, *b = second;

	return strverscmp(*a->parent ? a->parent : a->name, *b->parent ? b->parent : b->name) ?:
	       !b->parent[0] - !a->parent[0] ?: (a->layer > b->layer) - (a->layer < b->layer);
}

static void list_display(const struct row *row)
{
	char size[32], text[PATH_MAX];
	const struct area *area = &row->area;
	struct display display;
	struct error error;

	if (display_load(&display, row->name, &error))
		die(&error);
	snprintf(size, sizeof(size), display.matrix ? "%ux%u" : "%u", display.width,
		 display.height);

	printf("%-16s %-9s %-9s ", row->name, display.matrix ? "matrix" : "segments", size);
	printf("%-11u ", backlight_read(row->name, "brightness"));
	if (*row->parent)
		printf("zone %ux%u+%u+%u of %s\n", area->width, area->height, area->x, area->y,
		       row->parent);
	else
		puts(chip_of(row->name, text));
}

/* Another user may have written the text, so its control characters must not reach the terminal */
static void print_quoted(const uint8_t *text, const uint8_t *end)
{
	putchar('"');
	for (int count = 0; text < end && count < LISTED_CHARS; count++) {
		uint32_t code;
		size_t len = utf8_decode(text, &code);

		if (is_control(code) || !is_utf8(text, len))
			putchar('?');
		else
			fwrite(text, 1, len, stdout);
		text += len;
	}
	puts(text < end ? "\"..." : "\"");
}

static bool overlap(struct area a, struct area b)
{
	return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height &&
	       b.y < a.y + a.height;
}

/* Lists the message of @row, and what hides some of it. The rows go on until @end. */
static void list_message(const struct row *row, const struct row *end)
{
	const char *display = *row->parent ? row->parent : row->name, *comma = "";
	uint8_t text[MAX_MESSAGE + 2] = "";
	ssize_t len = sysfs_read(DISPLAYS, row->name, "message", text, MAX_MESSAGE + 1);
	int width = printf("%-16s ", row->name);
	const struct row *zone;
	char alert[SYSFS_LINE];

	for (zone = row + 1; zone < end && !strcmp(zone->parent, display); zone++) {
		if (zone->opaque && (!*row->parent || overlap(row->area, zone->area))) {
			width += printf("%s%s", comma, zone->name);
			comma = ",";
		}
	}
	if (*sysfs_line(DISPLAYS, row->name, "alert/source", alert) && strcmp(alert, "none")) {
		width += printf("%s(alert)", comma);
		comma = ",";
	}
	printf("%-*s ", MAX(37 - width, 0), *comma ? "" : "-");

	/* The message ends with a newline */
	if (len > 1)
		print_quoted(text, text + len - 1);
	else
		puts(row->opaque ? "(a picture)" : "-");
}

static void list_displays(char **names, bool messages)
{
	int count = names_count(names);
	struct row *rows = must_have(calloc(count, sizeof(*rows)));

	for (int i = 0; i < count; i++)
		rows[i] = read_row(names[i]);
	qsort(rows, count, sizeof(*rows), by_place);

	printf("%-16s %-9s %-9s %-11s %s\n", "DISPLAY", "TYPE", "SIZE", "BRIGHTNESS", "CHIP");
	for (int i = 0; i < count; i++)
		list_display(&rows[i]);

	if (messages)
		printf("\n%-16s %-20s %s\n", "DISPLAY", "COVERED BY", "MESSAGE");
	for (int i = 0; messages && i < count; i++)
		list_message(&rows[i], rows + count);
	free(rows);
}

static void list_ports(char **names)
{
	static const struct {
		const char *title, *file;
		int width;
	} columns[] = {
		{ "PROTOCOL", "protocol", -8 },
		{ "DISPLAY", "display", -12 },
		{ "BYTES", "statistics/rx_bytes", 9 },
		{ "COMMANDS", "statistics/commands", 9 },
		{ "REJECTED", "statistics/rejected", 9 },
		{ "ERRORS", "statistics/line_errors", 7 },
		{ "DROPPED", "statistics/prompts_dropped", 8 },
	};
	char line[SYSFS_LINE];

	for (int row = -1; row < 0 || names[row]; row++) {
		printf("%-9s", row < 0 ? "PORT" : names[row]);
		for (size_t i = 0; i < ARRAY_SIZE(columns); i++) {
			const char *text = row < 0 ? columns[i].title :
					   sysfs_line(PORTS, names[row], columns[i].file, line);

			printf(" %*s", columns[i].width, *text ? text : "-");
		}
		putchar('\n');
	}
}

static struct {
	bool messages;
} given;

static int cmd_list(char **words)
{
	char **displays = folder_list(DISPLAYS), **ports = folder_list(PORTS);

	if (*words)
		usage_error("list takes no '%s'", *words);

	/* Programs that read the list get the messages only if they ask for them */
	if (displays)
		list_displays(displays, given.messages || isatty(STDOUT_FILENO));
	if (displays && ports)
		putchar('\n');
	if (ports)
		list_ports(ports);

	/* This says why there is none */
	if (!displays)
		command_display();

	return 0;
}

static const struct command_option options[] = {
	OPTION_FLAG('m', "messages", &given.messages,
		    "list messages and covering zones, as on a terminal"),
	{ }
};

const struct command list_command = {
	.name = "list",
	.arguments = "[--messages]",
	.summary = "list the displays, zones and serial ports",
	.options = options,
	.run = cmd_list,
};
