/* SPDX-License-Identifier: GPL-2.0 */
/* The leddisp tool */
#ifndef TOOL_H
#define TOOL_H

#include <dirent.h>
#include <err.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#define DISPLAYS	"/sys/class/leddisp"
#define PORTS		"/sys/class/leddisp-port"
#define EXIT_USAGE	2
#define MAX_FRAME	4096

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))

struct display {
	const char *name;
	bool matrix;
	unsigned int width, height;
	unsigned int stride, size;	/* bytes in a row, and in a frame */
	uint8_t frame[MAX_FRAME];
};

/* sysfs.c: @file is in the folder @name of the class @class */
ssize_t sysfs_read(const char *class, const char *name, const char *file, void *buf, size_t size);
const char *sysfs_text(const char *class, const char *name, const char *file);
int sysfs_write(const char *class, const char *name, const char *file, const void *buf, size_t len);
int sysfs_list(const char *class, struct dirent ***entries);
const char *display_choose(const char *name);
void display_open(struct display *display, const char *name);

/* show.c */
void draw(const struct display *display);

/* The commands. Each gets its own name in argv[0]. */
int cmd_list(int argc, char **argv);
int cmd_show(int argc, char **argv);
int cmd_test(int argc, char **argv);
int cmd_attach(int argc, char **argv);

/* main.c */
_Noreturn void usage_error(const char *why);

#endif /* TOOL_H */
