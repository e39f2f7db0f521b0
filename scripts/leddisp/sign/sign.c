// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads, checks and applies the whole of a display's file */

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "moment.h"
#include "sign.h"

/* A page's key before the first page is a forgotten heading, which "no setting" would not say */
static int check_top(const struct config *config, struct error *error)
{
	for (const struct config_line *line = config->lines; line < config->lines + config->count;
	     line++)
		for (enum page_kind kind = PAGE_TEXT; kind < PAGE_VALUE; kind++)
			if (!strcasecmp(line->name, page_kind_name(kind)))
				return config_fail(error, line,
						   "'%s' belongs to a page: put a line [page] before it",
						   line->name);

	return 0;
}

int sign_read(struct sign *sign, const char *display, const char *path, bool exists,
	      struct error *error)
{
	struct config *config = &sign->config;
	bool failed;

	*config = (struct config){ };
	failed = (exists && config_load(config, path, CONFIG_PAGES, error)) ||
		 check_top(config, error) ||
		 settings_check(&sign->plan, display, path, config->lines, config->count, error) ||
		 night_read(sign, error);

	sign->page_count = config->page_count;
	for (size_t i = 0; !failed && i < sign->page_count; i++)
		failed = page_read(&sign->pages[i], display, &config->pages[i], error);

	if (failed)
		config_free(config);

	return -failed;
}

bool sign_find_file(const char *display, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, DISPLAY_FILES "/%s.conf", display);

	return !access(path, F_OK) || errno != ENOENT;
}

bool sign_runs(const struct sign *sign)
{
	return sign->page_count || sign->plan.night;
}

int sign_apply(struct sign *sign, struct error *error)
{
	const struct config_line **slot = settings_line(&sign->plan, "brightness"), *day = *slot;
	struct moment now = moment_now();
	bool night = sign->plan.night && is_night(&sign->night, &now);
	int failed;

	*slot = night ? NULL : day;
	failed = zones_compare(&sign->plan, error) || settings_apply(&sign->plan, error);
	*slot = day;

	return failed ? -1 : night_apply(sign, night, error);
}
