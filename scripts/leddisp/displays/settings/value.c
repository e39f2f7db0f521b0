// SPDX-License-Identifier: GPL-2.0-or-later
/* Checks the value of one setting, and writes it */

#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "base/font-names.h"
#include "settings.h"

/* The driver's limit for a list of fonts */
#define MAX_LISTED_FONTS	3

static int check_word(const struct setting *setting, const struct config_line *line,
		      struct error *error)
{
	const char * const *words = setting->words;
	char choices[128] = "";

	for (int i = 0; words[i]; i++) {
		if (!strcasecmp(line->value, words[i]))
			return 0;
		append(choices, sizeof(choices), "%s%s", !i ? "" : words[i + 1] ? ", " : " or ",
		       words[i]);
	}

	return config_fail(error, line, "%s is %s, not '%s'", setting->name, choices, line->value);
}

/* Copies the value in lower case and without blanks. Tells whether all its fonts are built in. */
static bool built_in_fonts(const char *value, char list[MAX_FONT_NAME + 1])
{
	for (size_t len = 0, n = 0; len < MAX_FONT_NAME && n < MAX_LISTED_FONTS; n++, value++) {
		char *name = list + len;

		value += strspn(value, " \t");
		while (isalpha((unsigned char)*value) && len < MAX_FONT_NAME)
			list[len++] = tolower(*value++);
		list[len] = '\0';
		value += strspn(value, " \t");
		if (!font_is_built_in(name) || *value != ',')
			return font_is_built_in(name) && !*value;
		list[len++] = ',';
	}

	return false;
}

static int check_font(const struct config_line *line, struct error *error)
{
	char list[MAX_FONT_NAME + 1];

	if (font_name_is_valid(line->value) || built_in_fonts(line->value, list))
		return 0;
	if (strchr(line->value, ','))
		return config_fail(error, line,
				   "a list of fonts has up to three of default, narrow and double, as in 'default,narrow', not '%s'",
				   line->value);

	return config_fail(error, line,
			   "'%s' is not the name of a font; 'leddisp font FILE' installs one, and prints its name",
			   line->value);
}

static int check_brightness(const char *display, const struct config_line *line,
			    struct error *error)
{
	unsigned int max = backlight_read(display, "max_brightness"), level;

	if (number_parse(line->value, 0, max, &level))
		return 0;

	return config_fail(error, line, "the brightness of %s is 0 to %u, not '%s'", display, max,
			   line->value);
}

int setting_check(const char *display, const struct setting *setting,
		  const struct config_line *line, struct error *error)
{
	bool may_be_off = setting->kind == SETTING_PERIOD;
	unsigned int ms;
	bool on;

	if (setting->kind == SETTING_BRIGHTNESS)
		return check_brightness(display, line, error);
	if (!sysfs_exists(DISPLAYS, display, setting->name))
		return config_fail(error, line, "%s has no %s", display, setting->name);

	switch (setting->kind) {
	case SETTING_FONT:
		return check_font(line, error);
	case SETTING_WORD:
		return check_word(setting, line, error);
	case SETTING_FLAG:
		if (truth_parse(line->value, &on))
			return 0;
		return config_fail(error, line, "%s is yes or no, not '%s'", setting->name,
				   line->value);
	case SETTING_PERIOD:
	case SETTING_DURATION:
		if (ms_parse(line->value, 0, setting->max, &ms) &&
		    (ms >= setting->min || (may_be_off && !ms)))
			return 0;
		return config_fail(error, line, "%s is %s%s to %s, not '%s'", setting->name,
				   may_be_off ? "0, or " : "", ms_text(setting->min),
				   ms_text(setting->max), line->value);
	default:
		if (!is_utf8(line->value, strlen(line->value)))
			return fail_not_utf8(error, NULL);
		if (strlen(line->value) <= MAX_MESSAGE)
			return 0;
		return config_fail(error, line, "a message has at most %u bytes", MAX_MESSAGE);
	}
}

/* The driver tells "Narrow" from "narrow", so an installed font may have such a name */
const char *font_for_driver(const char *value, char list[SYSFS_LINE])
{
	return built_in_fonts(value, list) && !font_is_installed(value) ? list : value;
}

/* Any other error is the bus's. The driver then keeps the value, and goes on trying by itself. */
static bool is_refusal(const char *display, int errnum)
{
	return errnum == EINVAL || errnum == ERANGE || errnum == E2BIG || errnum == EFBIG ||
	       errnum == ENOENT || errnum == EACCES || errnum == EROFS || errnum == ENOMEM ||
	       !display_exists(display);
}

int setting_apply(const char *display, const struct setting *setting,
		  const struct config_line *line, struct error *error)
{
	static bool told_of_bus;
	char text[MAX_MESSAGE + 2], fonts[SYSFS_LINE];
	bool font = setting->kind == SETTING_FONT;
	const char *value = line->value;
	unsigned int number;
	int errnum;
	bool on;

	if (font)
		value = font_for_driver(value, fonts);

	/* The files take plain numbers, and the LED class would read a leading zero as octal */
	if (setting->kind == SETTING_FLAG && truth_parse(value, &on))
		sprintf(text, "%d\n", on);
	else if (setting->kind != SETTING_MESSAGE && !font && ms_parse(value, 0, MAX_MS, &number))
		sprintf(text, "%u\n", number);
	else
		sprintf(text, "%.*s\n", MAX_MESSAGE, value);

	errnum = setting_write(display, setting, text, strlen(text));
	if (errnum && is_refusal(display, errnum))
		return config_fail(error, line, "%s does not take %s '%s': %s", display,
				   setting->name, value,
				   (font ? font_refusal(errnum) : NULL) ?: strerror(errnum));

	if (errnum && !told_of_bus)
		warnx("%s does not answer (%s). It gets its settings as soon as it does", display,
		      strerror(errnum));
	told_of_bus |= errnum;

	return 0;
}
