// SPDX-License-Identifier: GPL-2.0
/* Checks and keeps the values of parameters. It accepts what Raspberry Pi's loader accepts. */

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "overlay.h"

#define MAX_PIN	0xfffe

/* As the loader does, this takes hexadecimal and octal too */
static bool read_number(const char *text, unsigned long long *number)
{
	char *end;

	*number = strtoull(text, &end, 0);

	return isdigit((unsigned char)*text) && !*end;
}

static int read_text(const struct parameter *parameter, const char *text, char *value,
		     struct error *error)
{
	const char *name = parameter->name, *letters = parameter->fallback;
	unsigned int most = parameter->form ? MAX_VALUE : MAX_TEXT;
	bool any_case = parameter->words || parameter->permutation || parameter->form;
	size_t len = strlen(text);

	if (!len || len > most)
		return fail_usage(error, "%s takes 1 to %u bytes, not '%s'", name, most, text);
	if (!is_utf8(text, len))
		return fail_not_utf8(error, NULL);

	for (size_t i = 0; i <= len; i++) {
		unsigned char byte = text[i];

		if (byte == '"' || (byte && iscntrl(byte)))
			return fail_usage(error,
					  "%s cannot hold a double quote or a control character",
					  name);
		value[i] = any_case ? tolower(byte) : byte;
	}

	if (parameter->permutation && (len != strlen(letters) || strspn(letters, value) != len))
		return fail_usage(error, "%s takes the letters %s, each once, not '%s'", name,
				  letters, text);
	if (parameter->form && !parameter->has_form(value))
		return fail_usage(error, "%s takes %s, not '%s'", name, parameter->form, text);
	if (!strcmp(name, "label") && (*text == '.' || strchr(text, '/')))
		return fail_usage(error, "a label has no / and no leading dot, unlike '%s'", text);

	return 0;
}

/* Checks @text, and writes its usual spelling to @value. That is empty for a pin that is off. */
static int read_value(const struct parameter *parameter, const char *text, char *value,
		      struct error *error)
{
	const char *name = parameter->name;
	unsigned long long number;
	bool numeric = read_number(text, &number), on = false;
	bool word = !numeric && truth_parse(text, &on);

	if (parameter->kind == TEXT)
		return read_text(parameter, text, value, error);

	if (parameter->kind == PIN) {
		if (numeric && number <= MAX_PIN)
			sprintf(value, "%llu", number);
		else if (on && parameter->fallback)
			strcpy(value, parameter->fallback);
		else if (!word || !parameter->fallback)
			return fail_usage(error, "%s takes the number of a GPIO, not '%s'", name,
					  text);
		return 0;
	}

	if (word) {
		number = on;
		numeric = true;
	}

	if (parameter->kind == FLAG) {
		strcpy(value, number ? "on" : "off");
		return numeric ? 0 : fail_usage(error, "%s is on or off, not '%s'", name, text);
	}

	sprintf(value, "%llu", number);
	if (!numeric || number < parameter->min || number > parameter->max)
		return fail_usage(error, "%s takes %u to %u, not '%s'", name, parameter->min,
				  parameter->max, text);

	return 0;
}

static void unset(struct device *device, const struct parameter *parameter)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < device->count; i++)
		if (device->given[i].parameter != parameter)
			device->given[kept++] = device->given[i];
	device->count = kept;
}

int device_set(struct device *device, const char *name, const char *text, struct error *error)
{
	const struct parameter *parameter = overlay_parameter(device->overlay, name);
	char value[MAX_VALUE + 1] = "", names[512] = "";

	if (!parameter) {
		for_each_parameter(other, device->overlay)
			append(names, sizeof(names), " %s", other->name);
		return fail_usage(error, "%s has no parameter '%s'. It has:%s",
				  device->overlay->name, name, names);
	}

	if (!text && parameter->kind != FLAG && !(parameter->kind == PIN && parameter->fallback))
		return fail_usage(error, "%s needs a value: %s=...", name, name);
	if (read_value(parameter, text ?: "on", value, error))
		return -1;
	if (parameter->words && !is_one_of(parameter->words, value))
		return fail_usage(error, "%s is one of %s, not '%s'", name, parameter->words, text);

	unset(device, parameter);
	if (*value) {
		device->given[device->count].parameter = parameter;
		strcpy(device->given[device->count++].value, value);
	}

	return 0;
}

const char *device_given(const struct device *device, const char *name)
{
	for (unsigned int i = 0; i < device->count; i++)
		if (!strcmp(name, device->given[i].parameter->name))
			return device->given[i].value;

	return NULL;
}

const char *device_chosen(const struct device *device, const char *name)
{
	const char *given = device_given(device, name);
	size_t len = strlen(name);

	for (const char * const *preset = device->overlay->presets; *preset && !given; preset++)
		if (!strncmp(*preset, name, len) && (*preset)[len] == '=')
			return *preset + len + 1;

	return given;
}

const char *device_value(const struct device *device, const char *name)
{
	const struct parameter *parameter = overlay_parameter(device->overlay, name);

	return device_chosen(device, name) ?:
	       (parameter && parameter->kind != PIN ? parameter->fallback : NULL) ?: "";
}

bool device_flag(const struct device *device, const char *name)
{
	return !strcmp(device_value(device, name), "on");
}

int device_gpio(const struct device *device, const struct parameter *parameter)
{
	return parameter->kind == PIN ? atoi(device_chosen(device, parameter->name) ?: "-1") : -1;
}

const struct parameter *device_pin_at(const struct device *device, const char *gpiochip, int gpio)
{
	for_each_parameter(parameter, device->overlay)
		if (gpio >= 0 && device_gpio(device, parameter) == gpio &&
		    !strcmp(device->gpiochip, gpiochip))
			return parameter;

	return NULL;
}

bool device_on_wires(const struct device *device)
{
	return device->overlay->spi &&
	       (device_given(device, "clk") ?: device_given(device, "din") ?:
		device_given(device, "load"));
}

/* Returns the first parameter that is given, and is not off, but lacks the one that it needs */
static const struct parameter *find_unmet(const struct device *device)
{
	for (unsigned int i = 0; i < device->count; i++) {
		const struct parameter *parameter = device->given[i].parameter;
		char needs[MAX_VALUE + 1], *wanted = needs;
		const char *name, *value;

		if (!parameter->needs ||
		    (parameter->kind == FLAG && !strcmp(device->given[i].value, "off")))
			continue;

		strcpy(needs, parameter->needs);
		name = strsep(&wanted, "=");
		value = device_value(device, name);
		if (overlay_parameter(device->overlay, name) &&
		    (wanted ? strcmp(value, wanted) : !*value))
			return parameter;
	}

	return NULL;
}

int device_check_needs(const struct device *device, struct error *error)
{
	const struct parameter *parameter = find_unmet(device);

	return parameter ? fail_usage(error, "%s needs %s", parameter->name, parameter->needs) : 0;
}

void device_drop_unmet(struct device *device)
{
	for (const struct parameter *parameter; (parameter = find_unmet(device));)
		unset(device, parameter);
}

char *device_format(const struct device *device, char line[MAX_LINE])
{
	strcpy(line, device->overlay->name);
	for_each_parameter(parameter, device->overlay) {
		const char *value = device_given(device, parameter->name);

		if (value)
			append(line, MAX_LINE, strpbrk(value, SEPARATORS) ? ",%s=\"%s\"" :
			       ",%s=%s", parameter->name, value);
	}

	return line;
}
