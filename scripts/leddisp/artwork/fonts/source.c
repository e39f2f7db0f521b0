// SPDX-License-Identifier: GPL-2.0
/* Reads a font's file, and undoes what packers and editors have done to it */

#include <ctype.h>
#include <string.h>
#include <sys/param.h>

#if HAVE_ZLIB
#include <zlib.h>
#endif

#include "fonts.h"

#define MAX_SOURCE_MIB	32
#define BDF_START	"STARTFONT"

#if HAVE_ZLIB

static int read_unpacked(struct bytes *file, const char *path, struct error *error)
{
	/* zlib reads a file that is not compressed as it is */
	gzFile packed = gzopen(path, "re");
	int got = MIB, code, ret = 0;
	const char *why;

	if (!packed)
		return fail_errno(error, "cannot read %s", path);

	while (got == MIB && file->len <= MAX_SOURCE_MIB * MIB) {
		bytes_resize(file, file->len + MIB);
		got = gzread(packed, file->data + file->len - MIB, MIB);
		file->len -= MIB - MAX(got, 0);
	}

	why = gzerror(packed, &code);
	if (code == Z_ERRNO)
		ret = fail_errno(error, "cannot read %s", path);
	else if (code == Z_BUF_ERROR)
		ret = fail(error, "%s is cut short", path);
	else if (code)
		ret = fail(error, "%s is damaged%s", path, strrchr(why, ':') ?: "");
	else if (file->len > MAX_SOURCE_MIB * MIB)
		ret = fail(error, "%s is too large: it holds over %u MiB", path, MAX_SOURCE_MIB);
	gzclose(packed);

	return ret;
}

#else

static int read_unpacked(struct bytes *file, const char *path, struct error *error)
{
	if (bytes_read_file(file, path, MAX_SOURCE_MIB, error))
		return -1;
	if (file->len >= 2 && !memcmp(file->data, "\x1f\x8b", 2))
		return fail_library(error, path, "zlib", "zlib1g-dev");

	return 0;
}

#endif

/* FreeType wants a BDF with its first word at the very start, and its last line ended */
static void tidy_bdf(struct bytes *file)
{
	size_t at = mark_length(file->data, file->len);

	while (at < file->len && isspace(file->data[at]))
		at++;
	if (file->len - at < strlen(BDF_START) ||
	    memcmp(file->data + at, BDF_START, strlen(BDF_START)))
		return;

	file->len -= at;
	memmove(file->data, file->data + at, file->len);
	/* bytes_resize() has left room for one more byte */
	file->data[file->len++] = '\n';
}

int font_file_read(struct bytes *file, const char *path, struct error *error)
{
	if (read_unpacked(file, path, error))
		return -1;
	if (!file->len)
		return fail(error, "%s is empty", path);
	tidy_bdf(file);

	return 0;
}
