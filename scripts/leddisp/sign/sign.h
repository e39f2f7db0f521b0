/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A sign: the whole of a display's file, with its settings, its night and its pages */
#ifndef SIGN_H
#define SIGN_H

#include "base/claim.h"
#include "displays/settings/settings.h"
#include "schedule.h"

/* It points into itself, so it must not be copied */
struct sign {
	struct config config;
	struct settings_plan plan;	/* Its @night is NULL if there is no night */
	struct span night;
	bool dimmed;			/* This program has given it the night's brightness */
	bool noted;			/* Other programs can find @day_level in a note */
	char day_level[16];		/* What it had before that */
	const struct config_line *message;	/* It shows while no pushed page does; or NULL */
	bool is_service;		/* systemd has started this program */
	struct page pages[MAX_PAGES];	/* Those of the file, and room for the pushed ones */
	size_t page_count;		/* Of the file */
};

/*
 * sign.c: checks all of the file against the display, and changes nothing. Unless it @exists,
 * the file counts as empty. After a success, the caller frees @sign->config.
 */
int sign_read(struct sign *sign, const char *display, const char *path, bool exists,
	      struct error *error);

/* Gives the path of the display's own file. Returns false if there is certainly no such file. */
bool sign_find_file(const char *display, char path[PATH_MAX]);

/* Whether it has pages or a night, and so needs "leddisp run" */
bool sign_runs(const struct sign *sign);

/* Applies the settings and the zones. The brightness is that for the time of day. */
int sign_apply(struct sign *sign, struct error *error);

/* night.c: checks the lines about the night */
int night_read(struct sign *sign, struct error *error);

/* Dims the display, or gives it the day's brightness back if a night has dimmed it */
int night_apply(struct sign *sign, bool night, struct error *error);

/* Whether this program has dimmed the display, and no other has undone that */
bool night_is_applied(const struct sign *sign);

/* alerts.c: a zone NAME-alert that has a file takes the place of @display. Tells whether it did. */
bool alert_zone_find(struct display *display);

/* page-read.c */
int page_read(struct page *page, const char *display, const struct config_page *section,
	      struct error *error);

/*
 * play.c: shows the pages, and changes the brightness when the night begins and ends, until
 * a signal comes that ends a program. Returns that signal's number, or -1.
 * In RANK_PAGES it shows the pushed pages too. A service that has only those returns 0 when its
 * display goes, since "setup" starts it again for a new one. The program must then end.
 */
int sign_play(struct sign *sign, enum rank rank, struct error *error);

#endif /* SIGN_H */
