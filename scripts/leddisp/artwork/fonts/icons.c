// SPDX-License-Identifier: GPL-2.0
/* Pictures as glyphs */

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "artwork/pictures/pictures.h"
#include "base/char-class.h"
#include "fonts.h"

/* Keyboards put this after a sign to ask for its emoji; the driver passes over it */
#define AS_EMOJI	"\xef\xb8\x8f"

/* The driver draws these two blanks as wide as a digit and as a colon */
#define FIGURE_SPACE		0x2007
#define PUNCTUATION_SPACE	0x2008

struct reader {
	struct picture picture;		/* first, for on_frame() */
	struct icon *icon;
	unsigned int frames, taken;
};

/* Blanks, accents, joiners and the like, for which the driver asks no font */
static bool takes_no_glyph(uint32_t code)
{
	enum char_class class = char_class(code);

	return class == CHAR_BLANK || class == CHAR_INVISIBLE || class == CHAR_ACCENT ||
	       code == FIGURE_SPACE || code == PUNCTUATION_SPACE;
}

int icon_parse(struct icon *icon, const char *text, struct error *error)
{
	size_t digits = strncasecmp(text, "U+", 2) ? 0 : strspn(text + 2, "0123456789abcdefABCDEF");
	uint32_t code = 0;
	size_t len = 0;

	if (digits && digits <= 6) {
		code = strtoul(text + 2, NULL, 16);
		len = 2 + digits;
	} else if (*text) {
		len = utf8_decode((const uint8_t *)text, &code);
		len += strncmp(text + len, AS_EMOJI, strlen(AS_EMOJI)) ? 0 : strlen(AS_EMOJI);
	}

	if (text[len] != '=' || !text[len + 1])
		return fail_usage(error,
				  "--icon takes one character, = and a file, as in @=sun.png or U+2600=sun.png, not '%s'",
				  text);
	if (!is_printable(code) || takes_no_glyph(code))
		return fail_usage(error,
				  "--icon %s: U+%04X is no character that is drawn by itself", text,
				  code);

	*icon = (struct icon){ .path = text + len + 1, .glyph.code = code };

	return 0;
}

/* The icon is the first frame that has a lit pixel */
static void on_frame(struct picture *picture, const uint8_t *frame, unsigned int ms)
{
	struct reader *reader = (struct reader *)picture;
	const struct area *place = &picture->place;
	struct icon *icon = reader->icon;
	uint32_t rows[MAX_CELL] = { };

	(void)ms;
	reader->frames++;
	if (icon->glyph.height)
		return;

	for (unsigned int y = 0; y < place->height; y++)
		for (unsigned int x = 0; x < MAX_CELL; x++)
			if (frame_pixel(picture->display, frame, x, place->y + y))
				rows[y] |= 1U << 31 >> x;

	glyph_trim(&icon->glyph, rows, place->height, 0);
	icon->height = place->height;
	reader->taken = reader->frames;
}

/* Returns why the icon may have come out as its negative, or NULL */
static const char *why_negative(const struct picture *picture)
{
	if (picture->looks & NEGATIVE)
		return "comes out with most of its pixels and of its border lit";
	if (picture->background.doubtful && !picture->background.transparent)
		return "has a border that leaves its background in doubt";

	return NULL;
}

int icon_read(struct icon *icon, const struct request *request, struct error *error)
{
	struct display cell = {
		.width = MAX_CELL, .height = request->rows,
		.stride = MAX_CELL / 8, .size = MAX_CELL / 8 * request->rows,
	};
	struct reader reader = {
		.picture = {
			.path = icon->path, .advice_tail = "> NEW-FILE", .display = &cell,
			.invert = request->invert, .fit = request->fit, .automatic = true,
			.icon = true, .emit = on_frame,
		},
		.icon = icon,
	};
	scoped_fd fd = strcmp(icon->path, "-") ? open(icon->path, O_RDONLY | O_CLOEXEC) :
						 STDIN_FILENO;

	if (fd < 0)
		return fail_errno(error, "cannot read %s", icon->path);

	snprintf(cell.name, sizeof(cell.name), "a glyph on %.200s", request->display);
	if (picture_read(&reader.picture, fd, error))
		return -1;

	if (!icon->glyph.height)
		return fail(error, "%s comes out all dark: %s", icon->path,
			    request->invert ? "try it without --invert" :
					      "nothing stands out from its background");
	if (!request->invert && why_negative(&reader.picture))
		warnx("%s %s. If you get the negative of your icon, add --invert", icon->path,
		      why_negative(&reader.picture));
	if (reader.frames > 1)
		warnx("%s has %u frames, but a glyph cannot move: it is frame %u", icon->path,
		      reader.frames, reader.taken);

	return 0;
}

int font_add_icons(struct font *font, const struct icon *icons, size_t count, struct error *error)
{
	for (size_t i = 0; i < count; i++)
		font_pad(font, icons[i].height);

	for (size_t i = 0; i < count; i++) {
		struct glyph glyph = icons[i].glyph;
		unsigned int at = 0;

		glyph.top += font->ascent - (int)(font->height - icons[i].height) / 2;
		while (at < font->count && font->glyphs[at].code != glyph.code)
			at++;
		if (at < font->count)
			font->glyphs[at] = glyph;
		else if (font_add(font, &glyph, error))
			return -1;
	}

	return 0;
}
