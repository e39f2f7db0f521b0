/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tool's lowest layer: access to the drivers' files in sysfs, and small helpers */
#ifndef BASE_H
#define BASE_H

#include <err.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

#include "config.h"
#include "error.h"
#include "files.h"
#include "scope.h"
#include "values.h"

/* The tests set this prefix of all paths, to run the tool on a mock of the drivers' files */
#ifndef ROOT
#define ROOT		""
#endif

#define DISPLAYS	ROOT "/sys/class/leddisp"
#define LEDS		ROOT "/sys/class/leds"
#define PORTS		ROOT "/sys/class/leddisp-port"

/* The LED class device of a display has the name of the display, and this ending */
#define BACKLIGHT	"::backlight"

#define ALPHANUMERICS	"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

/* udev gives its programs no PATH. Where /usr is merged, /bin is a link into it. */
#define SYSTEMCTL	ROOT "/bin/systemctl"

/* The driver's limits: the bytes of a frame and of a message, and the milliseconds of a setting */
#define MAX_FRAME	4096
#define MAX_MESSAGE	4000
#define MAX_MS		3600000

#define MAX_UTF8	4
#define INVALID_BYTE	0xdc00	/* A surrogate, which no character has as its code */
#define SYSFS_LINE	128
#define MIB		(1024 * 1024)

/* A deadline that never comes */
#define NEVER		INT64_MAX

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))

/* A display, or a zone, which is a rectangle of a display that acts as a display itself */
struct display {
	char name[NAME_MAX + 1];
	bool matrix;			/* False for a row of seven-segment digits */
	unsigned int width, height;	/* In pixels, or the number of digits and 1 */
	unsigned int stride, size;	/* The bytes in one row, and in the whole frame */
	uint8_t frame[MAX_FRAME];	/* A picture for the caller's use; it starts dark */
};

/* The size of a zone, and its position on its display */
struct area {
	unsigned int width, height, x, y;
};

/* sysfs.c: these work on the file @class/@name/@file, where @class is a path such as DISPLAYS */
int sysfs_open(const char *class, const char *name, const char *file, int flags);
bool sysfs_exists(const char *class, const char *name, const char *file);

/* Returns the length, or a negative errno */
ssize_t sysfs_read(const char *class, const char *name, const char *file, void *buf, size_t size);

/* These read the file's first line. A file that cannot be read counts as "", or as 0. */
char *sysfs_line(const char *class, const char *name, const char *file, char line[SYSFS_LINE]);
bool sysfs_is(const char *class, const char *name, const char *file, const char *expected);
unsigned int sysfs_number(const char *class, const char *name, const char *file);

/* Reads "brightness" or "max_brightness" of a display. Returns 0 if that cannot be read. */
unsigned int backlight_read(const char *display, const char *file);

/* These return 0, or a positive errno */
int sysfs_write(const char *class, const char *name, const char *file, const void *buf, size_t len);
int sysfs_put(const char *class, const char *name, const char *file, const char *text);

/* display.c */
bool display_exists(const char *name);

/* The same for a name from outside, which might be a path */
bool display_name_exists(const char *name);

/* Reads the type and the size of the display @name */
int display_load(struct display *display, const char *name, struct error *error);

/*
 * The same for a name that the user gave. NULL means the only display, for which zones and the
 * members of a group do not count.
 */
int display_find(struct display *display, const char *name, struct error *error);

/* As fail(), with advice on why using the display's @file gave the errno @errnum */
int display_error(struct error *error, const char *name, const char *file, int errnum);

/* Whether it shows a text that stays true without its writer, unlike a time or a weight */
bool display_has_lasting_text(const char *name);

/* Tells whether @name is a zone of the display @parent, or of any display if that is NULL */
bool zone_of(const char *name, const char *parent);

/* As folder_list(), for the zones of @parent. The lowest is first, and later ones lie over it. */
char **zones_list(const char *parent);

/* Accepts WxH+X+Y, and nothing else */
bool area_parse(const char *text, struct area *area);

/* util.c: the nanoseconds of a clock of the system, and of the monotonic one */
int64_t clock_read(clockid_t clock);
int64_t now_ns(void);

static inline int64_t earlier(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

static inline bool has_systemd(void)
{
	return !access(ROOT "/run/systemd/system", F_OK);
}

/* Appends to the string @text, whose buffer has @size bytes. Returns NULL if that is too small. */
[[gnu::format(printf, 3, 4)]] char *append(char *text, size_t size, const char *format, ...);

/* As sprintf(), for a path or a name. That lasts to the block's end, and is "" if too long. */
#define formatted(...)	(append((char[PATH_MAX]) { }, PATH_MAX, __VA_ARGS__) ?: "")

/* Whether @word is among @words, which have commas between them, in any letter case */
bool is_one_of(const char *words, const char *word);

/* Whether @name has 1 to @most bytes, all of them letters, digits, - or _ */
bool is_plain_name(const char *name, size_t most);

/* Finds a file by its path from this program's folder: where it was built, or once installed */
int own_file_find(char path[PATH_MAX], const char *built, const char *installed,
		  struct error *error);

/* Finds leddisp-@name, one of the programs that need libraries */
int program_find(const char *name, char path[PATH_MAX], struct error *error);

/* Runs a program to its end. Returns its status as wait() gives it, or -1 if it cannot start. */
int program_run(const char *program, char * const *words);

/* As fail(), for a @file that needs a library which was missing when the tool was built */
int fail_library(struct error *error, const char *file, const char *library, const char *package);

/* unicode.c: tells whether these bytes are whole characters of UTF-8, and none of them NUL */
bool is_utf8(const void *text, size_t len);

/* As fail(), with advice on how to convert the file @path, or a stream if that is NULL */
int fail_not_utf8(struct error *error, const char *path);

static inline bool is_continuation(uint8_t byte)
{
	return (byte & 0xc0) == 0x80;
}

static inline bool is_control(uint32_t code)
{
	return code < ' ' || (code >= 0x7f && code < 0xa0);
}

/* Returns the length of the byte-order mark with which an editor may start UTF-8, or 0 */
size_t mark_length(const void *text, size_t len);

/*
 * These convert one character, and return its length in bytes. An invalid byte
 * counts as a character, whose code is INVALID_BYTE plus that byte.
 */
size_t utf8_encode(uint32_t code, uint8_t *bytes);
size_t utf8_decode(const uint8_t *text, uint32_t *code);

/* sketch.c: draws the display's @frame in ASCII. What is wider than the terminal goes on below. */
void sketch_print(FILE *out, const struct display *display);

#endif /* BASE_H */
