// SPDX-License-Identifier: GPL-2.0
/* A set of glyphs on a baseline, and the rows that hold them best */

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "fonts.h"

/* Ink that is further than this from the baseline does not affect where the rows lie */
#define FURTHEST	(2 * MAX_CELL)

bool is_printable(uint32_t code)
{
	return !is_control(code) && (code < 0xd800 || code > 0xdfff) && code != 0xfffe &&
	       code != 0xffff && code <= 0x10ffff;
}

void glyph_trim(struct glyph *glyph, const uint32_t *rows, unsigned int height, int top)
{
	uint32_t ink = 0;

	for (; height && !*rows; height--, top--)
		rows++;
	while (height && !rows[height - 1])
		height--;
	for (unsigned int y = 0; y < height; y++)
		ink |= rows[y];

	glyph->top = top;
	glyph->height = height;
	glyph->width = ink ? 32 - __builtin_clz(ink) - __builtin_ctz(ink) : 0;
	for (unsigned int y = 0; y < height; y++)
		glyph->rows[y] = rows[y] << __builtin_clz(ink);
}

int font_add(struct font *font, const struct glyph *glyph, struct error *error)
{
	if (font->count + font->left_out == MAX_GLYPHS)
		return fail(error, "%s has over %u characters", font->path, MAX_GLYPHS);

	if (glyph->width > MAX_CELL || glyph->height > font->height) {
		if (glyph->code < 0x80 && !strchr(font->lost, glyph->code))
			font->lost[strlen(font->lost)] = glyph->code;
		font->left_out++;
		return 0;
	}

	if (font->count % 1024 == 0)
		font->glyphs = must_have(realloc(font->glyphs,
						 (font->count + 1024) * sizeof(*glyph)));
	font->glyphs[font->count++] = *glyph;

	return 0;
}

/* Weighs the glyphs that would stick out: a letter outweighs all signs, and a sign all the rest */
static uint64_t harm(const struct font *font, int ascent)
{
	uint64_t sum = 0;

	for (const struct glyph *at = font->glyphs; at < font->glyphs + font->count; at++) {
		if (!at->height ||
		    (at->top <= ascent && at->top - (int)at->height >= ascent - (int)font->height))
			continue;
		sum += at->code >= 0x80 ? 1 :
		       (strchr(ALPHANUMERICS, at->code) ? 128 : 1) * MAX_GLYPHS;
	}

	return sum;
}

void font_fit_ink(struct font *font)
{
	int top = -FURTHEST, bottom = FURTHEST;
	uint64_t least = UINT64_MAX;

	for (const struct glyph *at = font->glyphs; at < font->glyphs + font->count; at++) {
		if (at->height && at->top <= FURTHEST && at->top - (int)at->height >= -FURTHEST) {
			top = MAX(top, at->top);
			bottom = MIN(bottom, at->top - (int)at->height);
		}
	}

	/* A glyph that lies further off must fit all the same */
	for (const struct glyph *at = font->glyphs; at < font->glyphs + font->count; at++)
		bottom = MIN(bottom, top - (int)at->height);

	font->height = MIN((int)font->height, MAX(top - bottom, 1));
	for (int ascent = top; ascent == top || ascent - (int)font->height >= bottom; ascent--) {
		uint64_t its = harm(font, ascent);

		if (its < least) {
			least = its;
			font->ascent = ascent;
		}
	}
}

void font_pad(struct font *font, unsigned int height)
{
	if (height > font->height) {
		font->ascent += (height - font->height) / 2;
		font->height = height;
	}
}
