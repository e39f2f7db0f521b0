// SPDX-License-Identifier: GPL-2.0
/* Reading and writing the drivers' files, and finding a display */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tool.h"

static int sysfs_open(const char *class, const char *name, const char *file, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s/%s", class, name, file);

	return open(path, flags | O_CLOEXEC);
}

/* Returns the length, or -errno */
ssize_t sysfs_read(const char *class, const char *name, const char *file, void *buf, size_t size)
{
	int fd = sysfs_open(class, name, file, O_RDONLY);
	ssize_t len = fd < 0 ? -1 : read(fd, buf, size);

	if (len < 0)
		len = -errno;
	if (fd >= 0)
		close(fd);

	return len;
}

/* The first line, or "" if it cannot be read. Good until the next call. */
const char *sysfs_text(const char *class, const char *name, const char *file)
{
	static char text[128];

	memset(text, 0, sizeof(text));
	sysfs_read(class, name, file, text, sizeof(text) - 1);
	text[strcspn(text, "\n")] = '\0';

	return text;
}

/* Returns 0, or an errno */
int sysfs_write(const char *class, const char *name, const char *file, const void *buf, size_t len)
{
	int fd = sysfs_open(class, name, file, O_WRONLY);
	int error = fd < 0 || write(fd, buf, len) < 0 ? errno : 0;

	if (fd >= 0)
		close(fd);

	return error;
}

static int is_visible(const struct dirent *entry)
{
	return entry->d_name[0] != '.';
}

/* Returns how many devices the class has, or -1 if its module is not loaded */
int sysfs_list(const char *class, struct dirent ***entries)
{
	return scandir(class, entries, is_visible, versionsort);
}

/* The display called @name, or the only one for NULL. Else says what to do, and exits. */
const char *display_choose(const char *name)
{
	struct dirent **entries;
	int count = sysfs_list(DISPLAYS, &entries);

	if (count < 0)
		errx(1,
		     "the leddisp module is not loaded. It loads by itself once config.txt has a line such as dtoverlay=max7221: add one and reboot");
	if (!count)
		errx(1,
		     "there is no display. Check the dtoverlay line in config.txt; 'sudo dmesg' says why a probe failed");
	if (!name && count == 1)
		return entries[0]->d_name;

	for (int i = 0; name && i < count; i++)
		if (!strcmp(name, entries[i]->d_name))
			return name;

	if (name)
		fprintf(stderr, "leddisp: there is no display '%s'. Choose from:", name);
	else
		fputs("leddisp: there are several displays. Name one of:", stderr);
	for (int i = 0; i < count; i++)
		fprintf(stderr, " %s", entries[i]->d_name);
	fputc('\n', stderr);
	exit(1);
}

void display_open(struct display *display, const char *name)
{
	*display = (struct display){ .name = name };
	display->matrix = !strcmp(sysfs_text(DISPLAYS, name, "type"), "matrix");
	display->width = atoi(sysfs_text(DISPLAYS, name, "width"));
	display->height = atoi(sysfs_text(DISPLAYS, name, "height"));
	display->stride = display->matrix ? (display->width + 7) / 8 : display->width;
	display->size = display->stride * display->height;
	if (!display->size || display->size > MAX_FRAME)
		errx(1, "%s has gone away", name);
}
