/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The spool keeps a display's pushed pages. A page is one file, in memory or on the disk.
 *
 * Any member of the group can put anything into these folders, and root and the service use them
 * too. So only root can replace the folders themselves, no link in them is followed, only regular
 * files are read, and nothing is written except a file that has just been made.
 */
#ifndef SPOOL_H
#define SPOOL_H

#include "base/bytes.h"
#include "push.h"

/* This has a folder for each display, which is named as the instance of its service is */
#define PAGES_IN_MEMORY	ROOT "/run/leddisp/pages"

/* Here a file is called DISPLAY.PAGE, since the disk may be read-only when a display appears */
#define PAGES_ON_DISK	ROOT "/var/lib/leddisp/pages"

/* Files in a display's folder that are no pages */
#define BELL_PUSHED	".pushed"	/* While it is there, systemd starts the service */
#define BELL_NEXT	".next"
#define BELL_LIST	".list-wanted"
#define LIST_FILE	".list"
#define MARK_NO_FILE	".no-file"	/* The service runs for pushed pages alone */

struct spool {
	const char *display;
	char folder[PATH_MAX];		/* The path of @memory */
	int memory, disk;		/* The folders; @disk is -1 if there is none */
};

/*
 * Makes the folders if the user is root, and opens them to those who may write to the display.
 * Early in a boot the disk may not be mounted yet, so only with @whole is a missing /var/lib made.
 */
void spool_prepare(const char *display, bool whole);

/* @display must outlive @spool */
int spool_open(struct spool *spool, const char *display, struct error *error);
void spool_close(struct spool *spool);

/* Keeps other writers out until spool_close(). The sign's loop never waits for this. */
int spool_lock(const struct spool *spool, struct error *error);

/* The page that a file in the folder on the disk holds, or NULL if it is none of this display's */
const char *spool_page_of(const struct spool *spool, const char *file);

/* As folder_list(), for the pages, in any order. A name that is in both folders comes twice. */
char **spool_list(const struct spool *spool);

/*
 * The rest take the name of a page, or in memory any other name, and return 0 or a negative errno.
 * spool_read() gives -EFBIG for a file of over @max bytes, and -EINVAL if it is not regular.
 */
int spool_read(const struct spool *spool, bool on_disk, const char *name, size_t max,
	       struct bytes *bytes);

/* The file changes all at once or not at all, also if the power goes */
int spool_write(const struct spool *spool, bool on_disk, const char *name, const void *bytes,
		size_t len);
int spool_remove(const struct spool *spool, bool on_disk, const char *name);

/* Makes an empty file anew, which wakes whoever watches the folder */
int spool_ring(const struct spool *spool, const char *name);

#endif /* SPOOL_H */
