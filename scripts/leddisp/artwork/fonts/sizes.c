// SPDX-License-Identifier: GPL-2.0
/* Chooses the size at which a font is drawn */

#include <limits.h>
#include <sys/param.h>

#include "face.h"

/* In fewer rows, room for the accents of capitals would leave the letters too small to read */
#define ROWS_FOR_ACCENTS	12

#define ACCENTED	"\xc4\xc9\xd1"
#define SIGNS		"!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"

/* Of some glyphs together */
struct extent {
	int top, bottom;		/* rows above the baseline */
	unsigned int width;
	unsigned int too_tall;		/* how many, each by itself */
};

static unsigned int rows_of(const struct extent *extent)
{
	return extent->top > extent->bottom ? extent->top - extent->bottom : 0;
}

static void extend(struct extent *extent, struct source *source, FT_UInt index,
		   unsigned int rows)
{
	struct glyph glyph = { };

	if (index)
		face_draw(source, index, &glyph);
	if (!glyph.height)
		return;

	extent->top = MAX(extent->top, glyph.top);
	extent->bottom = MIN(extent->bottom, glyph.top - (int)glyph.height);
	extent->width = MAX(extent->width, glyph.width);
	extent->too_tall += glyph.height > rows;
}

/* The sample and @more, at the present size, for a font of so many @rows */
static struct extent measure(struct source *source, const char *more, unsigned int rows)
{
	struct extent extent = { INT_MIN, INT_MAX, 0, 0 };

	for (unsigned int i = 0; i < source->sample.count; i++)
		extend(&extent, source, source->sample.indices[i], rows);
	for (; *more; more++)
		extend(&extent, source, FT_Get_Char_Index(source->face, (uint8_t)*more), rows);

	return extent;
}

static void take_sample(struct sample *sample, FT_Face face)
{
	FT_UInt index;

	for (const char *letter = ALPHANUMERICS; *letter; letter++) {
		index = FT_Get_Char_Index(face, *letter);
		if (index)
			sample->indices[sample->count++] = index;
	}
	if (sample->count)
		return;

	for (FT_ULong code = FT_Get_First_Char(face, &index);
	     index && sample->count < ARRAY_SIZE(sample->indices);
	     code = FT_Get_Next_Char(face, code, &index))
		sample->indices[sample->count++] = index;
}

/*
 * Take the largest scale, of at most @height pixels to the em, at which the letters fit.
 * Returns the ascent.
 */
static int choose_scale(struct source *source, int height)
{
	int above = 0, below = 0;

	for (int em = height; em; em--) {
		struct extent extent;

		face_check(source, FT_Set_Pixel_Sizes(source->face, 0, em));
		extent = measure(source, height < ROWS_FOR_ACCENTS ? "" : ACCENTED, height);
		above = MAX(extent.top, 0);
		below = -MIN(extent.bottom, 0);
		if (above + below <= height)
			break;
	}

	/* Spare rows are of more use above, for accents. */
	return above ? height - below - (height - above - below) / 3 : height;
}

/* The size is not ours to choose. Descenders may be lifted, and the odd letter left out. */
static int check_room(struct source *source, const struct request *request)
{
	struct extent extent = measure(source, "", request->rows);
	unsigned int em = source->face->units_per_EM;

	if (extent.too_tall <= source->sample.count / 10)
		return 0;

	if (request->em)
		return fail(source->error, "%s needs %u rows at --em %u, and has only %u on %s",
			    source->path, rows_of(&extent), request->em, request->rows,
			    request->display);

	return fail(source->error,
		    "%s is a pixel font that needs %u rows, and has only %u on %s. --em %u shrinks it, and loses pixels",
		    source->path, rows_of(&extent), request->rows, request->display,
		    (unsigned int)(em / source->grid.pitch * request->rows / rows_of(&extent)));
}

/* The largest whole multiple at which all of ASCII fits */
static unsigned int choose_zoom(struct source *source, unsigned int rows)
{
	struct extent extent = measure(source, SIGNS, rows);

	return MIN(rows / (rows_of(&extent) ?: rows), MAX_CELL / (extent.width ?: 1)) ?: 1;
}

/* A pixel font's em need not be whole: the nearest to it, or to a multiple, means its grid */
static void choose_em(struct source *source, unsigned int em)
{
	double own = source->grid.pitch ? source->face->units_per_EM / source->grid.pitch : 0;

	for (source->zoom = 1; source->zoom <= MAX_CELL; source->zoom++)
		if ((unsigned int)(source->zoom * own + 0.5) == em)
			return;

	source->zoom = 1;
	source->grid.pitch = 0;
	face_check(source, FT_Set_Pixel_Sizes(source->face, 0, em));
}

/*
 * Take the size of bitmaps that is asked for, or the tallest that fits. Failing that, the
 * next may do, since a size counts the space between lines. FreeType calls such a size
 * a strike.
 */
static int choose_strike(struct source *source, struct font *font, const struct request *request)
{
	const FT_Bitmap_Size *sizes = source->face->available_sizes;
	int count = source->face->num_fixed_sizes, rows = request->rows, best = -1, next = -1;
	struct error *error = source->error;
	struct extent extent = { };

	for (int i = 0; i < count; i++) {
		int height = sizes[i].height;

		if (height > rows && (next < 0 || height < sizes[next].height))
			next = i;
		if (height > 0 && (request->size ? height == rows : height <= rows) &&
		    (best < 0 || height > sizes[best].height))
			best = i;
	}

	if (best >= 0 || next >= 0) {
		face_check(source, FT_Select_Size(source->face, best >= 0 ? best : next));
		extent = measure(source, "", rows);
		font->size = sizes[best >= 0 ? best : next].height;
		if (best >= 0 || rows_of(&extent) <= request->rows)
			return 0;
	}

	fail(error, "%s has no size of %s%d rows, but only:", source->path,
	     request->size ? "" : "up to the display's ", rows);
	for (int i = 0; i < count; i++)
		fail(error, "%s %d", error->text, sizes[i].height);

	return next < 0 ? -1 : fail(error, "%s. At %d its letters take %u", error->text,
				    sizes[next].height, rows_of(&extent));
}

int face_choose_size(struct source *source, struct font *font, const struct request *request)
{
	FT_Face face = source->face;

	take_sample(&source->sample, face);
	source->zoom = 1;
	font->height = request->rows;
	font->size = request->rows;
	font->one_of_many = FT_IS_SCALABLE(face) || face->num_fixed_sizes > 1;

	if (!FT_IS_SCALABLE(face)) {
		if (!face->num_fixed_sizes)
			return fail(source->error,
				    "%s is damaged or cut short: it has neither outlines nor bitmaps",
				    source->path);
		if (request->em)
			return fail(source->error,
				    "%s is a font of bitmaps, and --em is for outlines",
				    source->path);
		return choose_strike(source, font, request);
	}

	grid_find(&source->grid, face, &source->sample);
	if (request->em) {
		choose_em(source, request->em);
	} else if (source->grid.pitch) {
		source->zoom = choose_zoom(source, request->rows);
	} else {
		font->ascent = choose_scale(source, request->rows);
		return 1;
	}

	return check_room(source, request);
}
