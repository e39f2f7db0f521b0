// SPDX-License-Identifier: GPL-2.0
/* leddisp test: a pattern that shows wrong wiring, and what to do about each kind */

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "tool.h"

#define NODE	"device/of_node/"

/* It looks different in each of the eight ways that a module can be wired */
static const uint8_t letter_f[8] = { 0xf8, 0x80, 0xf0, 0x80, 0x80, 0x80, 0x00, 0x00 };

struct wiring {
	const char *module;
	unsigned int degrees;
};

/* All eight, under their simplest names */
static const struct wiring wirings[] = {
	{ "fc16", 0 }, { "parola", 0 }, { "icstation", 0 }, { "generic", 0 },
	{ "fc16", 270 }, { "parola", 90 }, { "parola", 180 }, { "parola", 270 },
};

/* Which LED of the chip is at (x, y): eight times its digit, plus its bit */
static unsigned int led_at(const struct wiring *wiring, unsigned int x, unsigned int y)
{
	for (unsigned int turned = 0; turned < wiring->degrees; turned += 90) {
		unsigned int old_x = x;

		x = y;
		y = 7 - old_x;
	}

	if (!strcmp(wiring->module, "parola"))
		return 8 * y + x;
	if (!strcmp(wiring->module, "icstation"))
		return 8 * (7 - y) + x;
	if (!strcmp(wiring->module, "generic"))
		return 8 * (7 - x) + 7 - y;

	return 8 * y + 7 - x;
}

/* What the F looks like for each wiring, given the one that the driver assumes */
static void advise_wiring(const char *name)
{
	struct wiring assumed = { };
	uint32_t degrees = 0;
	uint64_t lit = 0;

	sysfs_read(DISPLAYS, name, NODE "maxim,module-rotation", &degrees, sizeof(degrees));
	assumed.degrees = ntohl(degrees);
	assumed.module = sysfs_text(DISPLAYS, name, NODE "maxim,module");

	for (unsigned int i = 0; i < 64; i++)
		if (letter_f[i / 8] & 0x80 >> i % 8)
			lit |= 1ULL << led_at(&assumed, i % 8, i / 8);

	puts("\nFind the F that the top row of modules shows, and use the parameters under it:");
	for (const struct wiring *row = wirings; row < wirings + ARRAY_SIZE(wirings); row += 4) {
		for (unsigned int y = 0; y < 8; y++) {
			putchar('\n');
			for (unsigned int i = 0; i < 4; i++) {
				printf("%*s", i ? 10 : 2, "");
				for (unsigned int x = 0; x < 8; x++)
					putchar(lit >> led_at(&row[i], x, y) & 1 ? '#' : '.');
			}
		}
		printf("\n  ");
		for (unsigned int i = 0; i < 4; i++)
			printf("module=%-11s", row[i].module);
		printf("\n  ");
		for (unsigned int i = 0; i < 4; i++)
			printf("rotate=%-11u", row[i].degrees);
		putchar('\n');
	}
}

static void advise(const char *symptom, const char *cure)
{
	printf("  %-52s %s\n", symptom, cure);
}

/* The cure is to turn a flag the other way */
static void advise_flag(const char *name, const char *symptom, const char *parameter,
			const char *file)
{
	char cure[64];
	bool set = sysfs_read(DISPLAYS, name, file, cure, sizeof(cure)) >= 0;

	snprintf(cure, sizeof(cure), "%s=%s", parameter, set ? "off" : "on");
	advise(symptom, cure);
}

static void advise_max7221(const struct display *display)
{
	const char *name = display->name;

	if (display->matrix) {
		advise_flag(name, "the bars shrink from left to right", "reverse_chain",
			    NODE "maxim,reverse-chain");
		advise_flag(name, "every second row of modules is upside down", "snake",
			    NODE "maxim,serpentine");
		advise("the bars go on growing in the next row of modules", "rows=<how many>");
	} else {
		advise_flag(name, "each chip's digits count down", "reverse_digits",
			    NODE "maxim,reverse-digits");
		advise_flag(name, "the chips are in reverse order", "reverse_chain",
			    NODE "maxim,reverse-chain");
		advise("some numbers are missing", "digits=<on each chip>");
		advise("an 8x8 matrix shows scattered dots", "type=matrix");
	}

	advise("some chips repeat others, or stay dark", "chips=<how many>");
	advise("it is garbled, or changes by itself", "speed=100000");

	if (display->matrix)
		advise_wiring(name);
}

static void advise_all(const struct display *display)
{
	const char *chip = sysfs_text(DISPLAYS, display->name, NODE "compatible");

	puts("\nIf it does not, change the dtoverlay line in config.txt and reboot:\n");

	if (strstr(chip, "maxim,")) {
		advise_max7221(display);
	} else if (strstr(chip, "national,")) {
		advise("the last numbers are missing", "digits=<how many>");
		advise("it is garbled, or changes by itself", "speed=10000,cs_setup=10000");
		advise("the same wrong segments light every time",
		       "set national,segment-outputs in your own overlay");
	} else if (strstr(chip, "gpio-led-matrix")) {
		advise("the F is mirrored", "give c1 to c5 in reverse order");
		advise("the F is upside down", "give r1 to r7 in reverse order");
		advise("the F is dark on a lit ground", "turn col_low the other way");
		advise("all rows look alike", "turn row_low the other way");
		advise("the next row glows faintly", "blanking=100");
	} else {
		advise("the boards are in the wrong order", "swap their chip-select wires");
		advise("a board is wrong in itself", "run 'leddisp test' on that board");
	}
}

static void make_pattern(struct display *display)
{
	static const uint8_t hex[16] = {
		0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07,
		0x7f, 0x6f, 0x77, 0x7c, 0x39, 0x5e, 0x79, 0x71,
	};

	for (unsigned int i = 0; i < display->size; i++) {
		unsigned int x = i % display->stride, y = i / display->stride % 8;

		if (!display->matrix)
			display->frame[i] = hex[(i + 1) % 16] | (i ? 0 : 0x80);
		else if (y == 7 && display->size > 8)
			display->frame[i] = 0xff80 >> x % 8;
		else
			display->frame[i] = letter_f[y];
	}
}

int cmd_test(int argc, char **argv)
{
	struct display display;
	int error;

	if (argc > 2 || (argc == 2 && argv[1][0] == '-'))
		usage_error("test takes one display");

	display_open(&display, display_choose(argv[1]));
	make_pattern(&display);

	error = sysfs_write(DISPLAYS, display.name, "frame", display.frame, display.size);
	if (error == EACCES)
		errx(1,
		     "no permission to write to %s. Use sudo, or run 'sudo adduser $USER leddisp' and log in again",
		     display.name);
	if (error)
		errx(1, "%s did not take the pattern: %s. See 'sudo dmesg'", display.name,
		     strerror(error));

	printf("%s should now show:\n\n", display.name);
	draw(&display);
	advise_all(&display);

	return 0;
}
