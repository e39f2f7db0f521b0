/* SPDX-License-Identifier: GPL-2.0 */
/* Drawing glyphs through FreeType, which calls an open font a face. Only fonts/ uses this. */
#ifndef FACE_H
#define FACE_H

#include <ft2build.h>
#include FT_FREETYPE_H

#include "fonts.h"

/* The glyphs that decide a font's size: its letters and digits, or else its first glyphs */
struct sample {
	unsigned int count;
	FT_UInt indices[sizeof(ALPHANUMERICS) - 1];
};

/* The grid of a pixel font that is stored as outlines. Lengths are in the font's own units. */
struct grid {
	double pitch;		/* The side of one pixel, or 0 if the font has no grid */
	FT_Vector dot;		/* The size of the dots, if pixels are separate dots, or else 0 */
	FT_Pos foot;		/* The height at which some row of pixels begins */
};

struct source {
	const char *path;
	FT_Face face;
	struct sample sample;
	struct grid grid;	/* If it has a pitch, glyphs are drawn on this grid */
	unsigned int zoom;	/* A pixel of the font becomes a square of this many LEDs a side */
	struct error *error;
	bool failed;		/* FreeType has failed, and @error says why. This stays set. */
};

/* face.c: records the first failure of a call to FreeType. Returns -1 if there has been one. */
int face_check(struct source *source, FT_Error code);

/* A glyph that is too large gets a size over MAX_CELL and no rows. After a failure it is blank. */
void face_draw(struct source *source, FT_UInt index, struct glyph *glyph);

/* sizes.c: returns 1 if it has also set the font's ascent, 0 if font_fit_ink() must, or -1 */
int face_choose_size(struct source *source, struct font *font, const struct request *request);

/* grid.c: finds the coarsest grid on which the sample was drawn */
void grid_find(struct grid *grid, FT_Face face, const struct sample *sample);

/* Scales an outline from the font's units to pixels. Returns false if it is far too large. */
bool grid_fit(const struct grid *grid, FT_Outline *outline);

#endif /* FACE_H */
