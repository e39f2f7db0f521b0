// SPDX-License-Identifier: GPL-2.0-or-later
/* leddisp setup: applies the file of one display, or of each */

#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/commands/commands.h"
#include "displays/settings/service.h"
#include "sign/deck.h"
#include "sign/moment.h"

/* A service that shows only pushed pages has no part in a file that has no pages and no night */
static bool concerns_service(const struct sign *sign)
{
	struct spool spool __cleanup(spool_close);
	struct error unused;

	return spool_open(&spool, sign->plan.display.name, &unused) || sign_runs(sign) ||
	       fstatat(spool.memory, MARK_NO_FILE, &(struct stat){ }, AT_SYMLINK_NOFOLLOW);
}

/* Early in a boot the disk may not be there yet. The service starts later, and looks for itself. */
static int resume_pushed(const char *name, struct error *error)
{
	struct spool spool;

	if (!has_systemd() || geteuid() || spool_open(&spool, name, error))
		return 0;
	if (spool.disk < 0 || deck_has_pages(name))
		spool_ring(&spool, BELL_PUSHED);
	spool_close(&spool);

	return service_await_pushes(name, error);
}

/*
 * The old service must not undo the new settings, so it ends first. Only the driver can tell
 * whether it takes the font, so that is tried while the old service still runs.
 */
static int apply_own(struct sign *sign, struct error *error)
{
	const struct config_line *font = *settings_line(&sign->plan, "font");
	const char *name = sign->plan.display.name;
	struct error later;
	int failed;

	if ((concerns_service(sign) && service_check_right(name, error)) ||
	    (font && setting_apply(name, setting_find("font"), font, error)) ||
	    service_stop(name, error))
		return -1;

	failed = sign_apply(sign, error);
	if (sign_runs(sign) && service_start(name, failed ? &later : error))
		return -1;

	return failed;
}

static void warn_of_past_dates(const struct sign *sign)
{
	for (const struct page *page = sign->pages; page < sign->pages + sign->page_count; page++) {
		struct moment now = page->kind == PAGE_UNTIL ? moment_now() : (struct moment){ };

		if (page_has_passed(page, &now))
			warnx("%s:%u: warning: %s has passed, so this page never shows",
			      page->line.path, page->line.number, page->line.value);
	}
}

/* Applies the file @path, or for NULL the display's own if it has one. Returns an exit status. */
static int apply_file(const char *name, const char *path, bool verbose)
{
	char own[PATH_MAX];
	struct error error;
	struct sign sign;
	bool exists = path || sign_find_file(name, own);
	int failed;

	if (!exists && verbose)
		printf("There is no %s, and so nothing to apply\n", own);

	/* A file that has gone takes its pages, its night and its zones with it */
	if (sign_read(&sign, name, path ?: own, exists, &error))
		return error_print(&error);

	warn_of_past_dates(&sign);
	failed = path ? sign_apply(&sign, &error) : apply_own(&sign, &error);
	if (!failed && verbose && sign_runs(&sign) && (path || !has_systemd()))
		printf("To show the pages and keep the night, run: leddisp run -d %s%s%s\n", name,
		       path ? " -c " : "", path ?: "");
	config_free(&sign.config);

	return failed ? error_print(&error) : 0;
}

/* Pages can be pushed to a display whose file is bad, or that has none */
static int set_up(const char *name, const char *path, bool verbose)
{
	struct error error;
	int status;

	spool_prepare(name, false);
	status = apply_file(name, path, verbose);

	return resume_pushed(name, &error) ? error_print(&error) : status;
}

/* One bad file does not stop the others */
static int set_up_each(bool zones)
{
	int status = 0;

	for_each_name(name, folder_list(DISPLAYS))
		if (zone_of(name, NULL) == zones)
			status |= set_up(name, NULL, false);

	return status;
}

static struct {
	const char *config;
	bool all;
} given;

static int cmd_setup(char **words)
{
	if (*words)
		usage_error("setup takes its display after -d");

	if (given.all && (display_option || given.config))
		usage_error("--all stands alone");

	/* The displays come first, since their files make the zones */
	if (given.all) {
		int status = set_up_each(false);

		return status | set_up_each(true);
	}

	return set_up(command_display()->name, given.config, isatty(STDOUT_FILENO));
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_TEXT('c', "config", "FILE", &given.config, "apply this file instead"),
	OPTION_FLAG('a', "all", &given.all, "every display and zone, as udev would at boot"),
	{ }
};

const struct command setup_command = {
	.name = "setup",
	.arguments = "[OPTION]...",
	.summary = "apply /etc/leddisp/displays/DISPLAY.conf, and start its pages",
	.options = options,
	.run = cmd_setup,
};
