// SPDX-License-Identifier: GPL-2.0
/* Tells a picture's format, and hands it to its reader */

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pictures.h"

#define MAGIC_SIZE	8

/* Those that we do not read have a command that converts them, and its Debian package */
static const struct format {
	const char *magic, *name, *converter, *package;
} formats[] = {
	{ "BM", "a BMP", "bmptopnm", "netpbm" },
	{ "#define", "an XBM", "xbmtopbm", "netpbm" },
	{ "/* XPM", "an XPM", "xpmtoppm", "netpbm" },
	{ "\xff\xd8\xff", "a JPEG", "jpegtopnm", "netpbm" },
	{ "II*", "a TIFF", "tifftopnm", "netpbm" },
	{ "MM", "a TIFF", "tifftopnm", "netpbm" },
	{ "RIFF", "a WebP", "dwebp -quiet -o - --", "webp" },
	{ "<svg", "an SVG", "rsvg-convert", "librsvg2-bin" },
	{ "<?xml", "an SVG", "rsvg-convert", "librsvg2-bin" },
	{ "\x1f\x8b", "a gzip", "zcat", "gzip" },
};

struct input {
	struct picture *picture;
	int fd;
};

static ssize_t read_input(void *cookie, char *buf, size_t size)
{
	const struct input *input = cookie;
	ssize_t len;

	if (input->picture->await_input)
		input->picture->await_input(input->picture, input->fd);
	len = read(input->fd, buf, size);
	if (len < 0)
		input->picture->read_errno = errno;
	if (len || !input->picture->add_newline)
		return len;

	input->picture->add_newline = false;
	*buf = '\n';

	return 1;
}

static bool is_pnm(const char *magic)
{
	return magic[0] == 'P' && magic[1] >= '1' && magic[1] <= '7';
}

/* Look at the file's first bytes, and leave them unread. A live stream may pause after few. */
static int peek(struct picture *picture, char *magic)
{
	int len = 0, byte;

	while (len < MAGIC_SIZE && !is_pnm(magic) && (byte = getc(picture->file)) != EOF) {
		magic[len++] = byte;

		/* What an editor may put before a plain PBM */
		if (mark_length(magic, len) || (len == 1 && isspace(byte))) {
			memset(magic, 0, len);
			len = 0;
		}
	}

	if (!len)
		return fail(picture->error, "%s is empty", picture->path);
	while (len--)
		ungetc((unsigned char)magic[len], picture->file);

	return 0;
}

static int read_by_magic(struct picture *picture, const char *magic, const char *argument)
{
	if (is_pnm(magic))
		return HAVE_NETPBM ? read_pnm(picture) :
		       fail_library(picture->error, picture->path, "libnetpbm", "libnetpbm-dev");
	if (!memcmp(magic, "\x89PNG", 4))
		return HAVE_PNG ? read_png(picture) :
		       fail_library(picture->error, picture->path, "libpng", "libpng-dev");
	if (!memcmp(magic, "GIF8", 4))
		return HAVE_GIF ? read_gif(picture) :
		       fail_library(picture->error, picture->path, "giflib", "libgif-dev");

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		const struct format *format = &formats[i];

		if (strncmp(magic, format->magic, strlen(format->magic)))
			continue;
		return fail(picture->error,
			    "%s is %s file, which leddisp does not read. Install the package %s, and run: %s %s %s",
			    picture->path, format->name, format->package, format->converter,
			    argument, picture->advice_tail);
	}

	return fail(picture->error,
		    "%s is no PBM, PGM, PPM, PNG or GIF. If it is a picture, install the package imagemagick, and run: convert %s png:- %s\n"
		    "A plain PBM that was saved as UTF-16 needs 'iconv -f UTF-16 -t UTF-8' instead",
		    picture->path, argument, picture->advice_tail);
}

int picture_read(struct picture *picture, int fd, struct error *error)
{
	struct input input = { picture, fd };
	char magic[MAGIC_SIZE + 1] = "";
	int ret;

	picture->error = error;
	picture->looks = ALL_DARK | ALL_LIT | NEGATIVE;
	picture->file = must_have(fopencookie(&input, "r",
					      (cookie_io_functions_t){ .read = read_input }));

	ret = peek(picture, magic) ?:
	      read_by_magic(picture, magic, fd == STDIN_FILENO ? "FILE" : picture->path);
	if (picture->read_errno)
		ret = fail(error, "cannot read %s: %s", picture->path,
			   strerror(picture->read_errno));

	fclose(picture->file);
	free(picture->tallies);
	free(picture->marks);
	free(picture->screen.pixels);
	free(picture->screen.saved);

	return ret;
}
