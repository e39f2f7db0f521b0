// SPDX-License-Identifier: GPL-2.0
/* The MAX7221, and the boards that are made of it: parameters, and cures for wrong wiring */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "advice.h"

#define DIGITS	"type=segments"
#define MATRIX	"type=matrix"

static const struct parameter board[] = {
	{ "speed", NUMBER, "spi-max-frequency", .min = 1, .max = 10000000 },
	{ "brightness", NUMBER, "default-brightness", .max = 16 },
	{ "retain", FLAG, .property = "retain-state-shutdown" },
	{ }
};

static const struct parameter segments[] = {
	{ "reverse_digits", FLAG, "maxim,reverse-digits", .needs = DIGITS },
	{ "order", TEXT, "maxim,segment-order", .fallback = "pabcdefg", .permutation = true,
	  .needs = DIGITS },
	{ "anode", FLAG, "maxim,common-anode", .needs = DIGITS },
	{ }
};

static const struct parameter chain[] = {
	{ "chips", NUMBER, "maxim,chain-length", .min = 1, .max = 256 },
	{ "reverse_chain", FLAG, .property = "maxim,reverse-chain" },
	{ }
};

static const struct parameter layout[] = {
	{ "type", TEXT, "maxim,display-type", .words = "segments,matrix", .fallback = "segments" },
	{ "digits", NUMBER, "maxim,digits", .min = 1, .max = 8, .needs = DIGITS },
	{ }
};

static const struct parameter modules[] = {
	{ "module", TEXT, "maxim,module", .words = "fc16,parola,icstation,generic",
	  .fallback = "fc16", .needs = MATRIX },
	{ "rotate", NUMBER, "maxim,module-rotation", .max = 270, .words = "0,90,180,270",
	  .needs = MATRIX },
	{ }
};

static const struct parameter grid[] = {
	{ "rows", NUMBER, "maxim,module-rows", .min = 1, .max = 256, .needs = MATRIX },
	{ "bottom_up", FLAG, "maxim,bottom-up", .needs = MATRIX },
	{ "snake", FLAG, "maxim,serpentine", .needs = MATRIX },
	{ "upright", FLAG, "maxim,serpentine-upright", .needs = "snake=on" },
	{ }
};

struct wiring {
	const char *module;
	unsigned int degrees;
};

/* The eight ways to wire a module, each under its simplest name */
static const struct wiring wirings[] = {
	{ "fc16", 0 }, { "parola", 0 }, { "icstation", 0 }, { "generic", 0 },
	{ "fc16", 270 }, { "parola", 90 }, { "parola", 180 }, { "parola", 270 },
};

/* Returns the chip's LED that is at (x, y), as eight times its digit, plus its bit */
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

static void print_choices(FILE *chart, const struct wiring *row)
{
	fputs("  ", chart);
	for (unsigned int i = 0; i < 4; i++)
		fprintf(chart, "module=%-11s", row[i].module);
	fputs("\n  ", chart);
	for (unsigned int i = 0; i < 4; i++)
		fprintf(chart, "rotate=%-11u", row[i].degrees);
	fputc('\n', chart);
}

static void print_numbers(struct advice *advice, const struct wiring *row)
{
	for (unsigned int i = 0; i < 4; i++) {
		const char *cure = formatted("module=%s,rotate=%u", row[i].module, row[i].degrees);

		fprintf(advice->chart, "%*u", i ? 18 : 6, advice_number(advice, cure));
	}
	fputc('\n', advice->chart);
}

/* Prints how the F would look on a module of each wiring, as the driver is now set */
static void advise_wiring(struct advice *advice)
{
	struct wiring assumed = { .degrees = atoi(device_value(advice->device, "rotate")) };
	unsigned int flip = device_flag(advice->device, "upside_down") ? 7 : 0;
	FILE *chart = advice->chart;
	uint64_t lit = 0;

	assumed.module = device_value(advice->device, "module");
	for (unsigned int i = 0; i < 64; i++)
		if (letter_f[i / 8] & 0x80 >> i % 8)
			lit |= 1ULL << led_at(&assumed, (i % 8) ^ flip, (i / 8) ^ flip);

	fprintf(chart, "\nFind the F that %s shows, and use the %s it:\n",
		advice->device->overlay->group ? "each module" : "the module nearest DIN",
		advice->device->added ? "number over" : "parameters under");
	for (const struct wiring *row = wirings; row < wirings + ARRAY_SIZE(wirings); row += 4) {
		if (row > wirings)
			fputc('\n', chart);
		if (advice->device->added)
			print_numbers(advice, row);
		for (unsigned int y = 0; y < 8; y++) {
			for (unsigned int i = 0; i < 4; i++) {
				fprintf(chart, "%*s", i ? 10 : 2, "");
				for (unsigned int x = 0; x < 8; x++)
					fputc(".#"[lit >> led_at(&row[i], x ^ flip, y ^ flip) & 1],
					      chart);
			}
			fputc('\n', chart);
		}
		if (!advice->device->added)
			print_choices(chart, row);
	}
}

static void advise_digits(struct advice *advice)
{
	char order[sizeof(SEGMENTS)];

	advise_flag(advice, "each chip's digits count down", "reverse_digits");
	advise_flag(advice, "the chips are in reverse order", "reverse_chain");
	advise(advice, "each chip's digits are upside down, and count down",
	       "order=%s,reverse_digits=%s", order_seen(advice->device, "defabcgp", order),
	       device_flag(advice->device, "reverse_digits") ? "off" : "on");
	advise(advice, "the 1 has a dash for its dot, the 2 a dot for a dash", "order=%s",
	       order_seen(advice->device, "abcdefpg", order));
	advise_flag(advice, "the digits are scrambled", "anode");
	advise_hint(advice, "other segments are swapped", "run 'leddisp test --segments'");
	advise(advice, "some numbers are missing", "digits=<on each chip>");
	advise(advice, "an 8x8 matrix shows scattered dots", MATRIX);
}

/* Every second row can run in three ways. This lists the two that the driver does not assume. */
static void advise_snake(struct advice *advice)
{
	static const struct {
		bool back, turned;
		const char *cure;
	} ways[] = {
		{ false, false, "snake=off,upright=off" },
		{ true, true, "snake=on,upright=off" },
		{ true, false, "snake=on,upright=on" },
	};
	bool back = device_flag(advice->device, "snake");
	bool turned = back && !device_flag(advice->device, "upright");

	for (unsigned int i = 0; i < ARRAY_SIZE(ways); i++) {
		const char *symptom = "every second row is upright, but its bars shrink";

		if (ways[i].turned != turned && ways[i].back != back)
			symptom = "every second row is upside down, and its bars shrink";
		else if (ways[i].turned != turned)
			symptom = "every second row is upside down, but its bars grow";
		else if (ways[i].back == back)
			continue;
		advise(advice, symptom, "%s", ways[i].cure);
	}
}

static void advise_modules(struct advice *advice)
{
	advise_flag(advice, "the bars shrink from left to right", "reverse_chain");
	advise(advice, "the bars go on growing in the next row of modules", "rows=<how many>");

	if (advice->display->height > 8) {
		advise_flag(advice, "the posts beside the Fs shrink from top to bottom",
			    "bottom_up");
		advise_snake(advice);
	}

	advise(advice, "7-segment digits show scattered segments", DIGITS);
}

static void advise_max7221(struct advice *advice)
{
	if (advice->display->matrix)
		advise_modules(advice);
	else
		advise_digits(advice);
	advise(advice, "some chips repeat others, or stay dark", "chips=<how many>");
	advise(advice, "it is garbled, or changes by itself", "speed=100000");

	if (advice->display->matrix)
		advise_wiring(advice);
}

static void advise_bifq(struct advice *advice)
{
	advise_selects(advice);
	advise(advice, "it is garbled, or changes by itself", "speed=40000");
	advise_wiring(advice);
}

const struct overlay max7221_overlay = {
	.name = "max7221",
	.alias = "max7219",
	.driver = "max7221",
	.family = "maxim,",
	.spi = true,
	.tables = { layout, modules, grid, chain, board, segments, rotation_parameters,
		    spi_parameters, wire_parameters, cricket_parameters },
	.presets = { "speed=1000000" },
	.advise = advise_max7221,
};

const struct overlay bifc_overlay = {
	.name = "nexus-bifc",
	.driver = "max7221",
	.family = "maxim,",
	.model = "nexus,bifc",
	.spi = true,
	.tables = { chain, board, segments, rotation_parameters, spi_parameters, wire_parameters },
	.presets = { "speed=1000000", "label=bifc", "chips=2", "reverse_chain=on" },
	.advise = advise_max7221,
};

const struct overlay c10607_overlay = {
	.name = "nexus-c10607",
	.driver = "max7221",
	.family = "maxim,",
	.model = "nexus,c10607",
	.spi = true,
	.tables = { board, segments, rotation_parameters, spi_parameters, wire_parameters },
	.presets = { "speed=1000000", "label=c10607" },
	.fixed = "maxim,digits=5",
	.advise = advise_max7221,
};

const struct overlay bifq_overlay = {
	.name = "nexus-bifq",
	.alias = "nexus-bifq1,nexus-bifq2",
	.driver = "max7221",
	.model = "nexus,bifq",
	.group = true,
	.tables = { modules, board, rotation_parameters },
	.advise = advise_bifq,
};
