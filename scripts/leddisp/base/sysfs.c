// SPDX-License-Identifier: GPL-2.0-or-later
/* Reading and writing the drivers' files */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base.h"

int sysfs_open(const char *class, const char *name, const char *file, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s/%s", class, name, file);

	return open(path, flags | O_CLOEXEC);
}

bool sysfs_exists(const char *class, const char *name, const char *file)
{
	return !access(formatted("%s/%s/%s", class, name, file), F_OK);
}

ssize_t sysfs_read(const char *class, const char *name, const char *file, void *buf, size_t size)
{
	scoped_fd fd = sysfs_open(class, name, file, O_RDONLY);
	ssize_t len = fd < 0 ? -1 : read(fd, buf, size);

	return len < 0 ? -errno : len;
}

char *sysfs_line(const char *class, const char *name, const char *file, char line[SYSFS_LINE])
{
	ssize_t len = sysfs_read(class, name, file, line, SYSFS_LINE - 1);

	line[len < 0 ? 0 : len] = '\0';
	line[strcspn(line, "\n")] = '\0';

	return line;
}

bool sysfs_is(const char *class, const char *name, const char *file, const char *expected)
{
	char line[SYSFS_LINE];

	return !strcmp(sysfs_line(class, name, file, line), expected);
}

unsigned int sysfs_number(const char *class, const char *name, const char *file)
{
	char line[SYSFS_LINE];

	return atoi(sysfs_line(class, name, file, line));
}

unsigned int backlight_read(const char *display, const char *file)
{
	return sysfs_number(LEDS, formatted("%s" BACKLIGHT, display), file);
}

int sysfs_write(const char *class, const char *name, const char *file, const void *buf, size_t len)
{
	scoped_fd fd = sysfs_open(class, name, file, O_WRONLY);

	return fd < 0 || write(fd, buf, len) < 0 ? errno : 0;
}

int sysfs_put(const char *class, const char *name, const char *file, const char *text)
{
	return sysfs_write(class, name, file, text, strlen(text));
}
