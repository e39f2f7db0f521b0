// SPDX-License-Identifier: GPL-2.0
/* Prints and numbers the rows of the list of wiring faults */

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "advice.h"

/* It looks different in each of the eight ways that a module can be wired */
const uint8_t letter_f[8] = { 0xf8, 0x80, 0xf0, 0x80, 0x80, 0x80, 0x00, 0x00 };

unsigned int advice_number(struct advice *advice, const char *cure)
{
	if (!advice->device->added || advice->count == MAX_CURES)
		return 0;

	snprintf(advice->cures[advice->count], MAX_CURE, "%s", cure);

	return ++advice->count;
}

static void print_row(struct advice *advice, unsigned int number, const char *symptom,
		      const char *cure)
{
	if (advice->device->added)
		fprintf(advice->list, "%3.0u", number);
	fprintf(advice->list, "  %-52s %s\n", symptom, cure);
}

void advise(struct advice *advice, const char *symptom, const char *format, ...)
{
	char cure[MAX_CURE];
	va_list args;

	va_start(args, format);
	vsnprintf(cure, sizeof(cure), format, args);
	va_end(args);

	/* A board's overlay has fewer parameters than its chip's */
	if (overlay_parameter(advice->device->overlay,
			      formatted("%.*s", (int)strcspn(cure, "="), cure)))
		print_row(advice, advice_number(advice, cure), symptom, cure);
}

void advise_flag(struct advice *advice, const char *symptom, const char *name)
{
	advise(advice, symptom, "%s=%s", name, device_flag(advice->device, name) ? "off" : "on");
}

void advise_hint(struct advice *advice, const char *symptom, const char *hint)
{
	print_row(advice, 0, symptom, hint);
}

void advise_selects(struct advice *advice)
{
	advise_hint(advice, "the boards are in the wrong order", "swap their chip selects");
	advise_hint(advice, "one board stays dark", "check its chip select");
}

char segment_turned(const struct device *device, char segment)
{
	if (!device_flag(device, "upside_down"))
		return segment;

	return "defabcgp"[strchr(SEGMENTS, segment) - SEGMENTS];
}

/* The order is that of the board standing upright, while the user sees it as it hangs */
char *order_seen(const struct device *device, const char *seen, char order[sizeof(SEGMENTS)])
{
	const char *assumed = device_value(device, "order");

	for (size_t i = 0; i < sizeof(SEGMENTS); i++) {
		size_t lit = strchr(SEGMENTS, segment_turned(device, assumed[i])) - SEGMENTS;

		order[i] = segment_turned(device, seen[lit]);
	}

	return order;
}
