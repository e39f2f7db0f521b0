// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the grid on which an outline font was drawn, and scales glyphs to it.
 *
 * Such fonts are loose about it: a pixel may be no whole part of the em, corners
 * stray a little, and side bearings are anything. So each glyph is measured from
 * its own corner, and the em is not used.
 */

#include <stdlib.h>
#include <sys/param.h>

#include "face.h"
#include FT_OUTLINE_H

/* How far a point may stray, in pixels */
#define SLACK		0.125

/* FreeType's units for drawing, to a pixel */
#define SUBPIXELS	64

static long nearest(double value)
{
	return value < 0 ? value - 0.5 : value + 0.5;
}

static bool is_near(const struct grid *grid, double a, double b)
{
	return MAX(a - b, b - a) <= SLACK * grid->pitch;
}

static bool is_whole(const struct grid *grid, FT_Pos length)
{
	return is_near(grid, length, nearest(length / grid->pitch) * grid->pitch);
}

/* Returns NULL for a glyph that is blank or cannot be read */
static const FT_Outline *load(FT_Face face, FT_UInt index, FT_BBox *box)
{
	if (FT_Load_Glyph(face, index, FT_LOAD_NO_SCALE) ||
	    face->glyph->format != FT_GLYPH_FORMAT_OUTLINE || face->glyph->outline.n_contours < 1)
		return NULL;

	FT_Outline_Get_CBox(&face->glyph->outline, box);

	return &face->glyph->outline;
}

static FT_Outline contour_of(const FT_Outline *outline, int number, FT_BBox *box)
{
	int first = number ? outline->contours[number - 1] + 1 : 0;
	FT_Outline contour = {
		.n_points = outline->contours[number] + 1 - first,
		.points = outline->points + first,
		.tags = outline->tags + first,
	};

	FT_Outline_Get_CBox(&contour, box);

	return contour;
}

/* Whether it only runs along the lines of a grid that starts at the corner of @box */
static bool is_stairs(const struct grid *grid, const FT_Outline *contour, const FT_BBox *box)
{
	for (int i = 0; i < contour->n_points; i++) {
		FT_Vector at = contour->points[i];
		FT_Vector to = contour->points[(i + 1) % contour->n_points];

		if (FT_CURVE_TAG(contour->tags[i]) != FT_CURVE_TAG_ON ||
		    !is_whole(grid, at.x - box->xMin) || !is_whole(grid, at.y - box->yMin) ||
		    !(is_near(grid, at.x, to.x) || is_near(grid, at.y, to.y)))
			return false;
	}

	return true;
}

static bool is_dot(const struct grid *grid, const FT_BBox *dot, const FT_BBox *box)
{
	return is_near(grid, dot->xMax - dot->xMin, grid->dot.x) &&
	       is_near(grid, dot->yMax - dot->yMin, grid->dot.y) &&
	       is_whole(grid, dot->xMin - box->xMin) && is_whole(grid, dot->yMin - box->yMin);
}

static bool is_on_grid(const struct grid *grid, FT_Face face, FT_UInt index)
{
	FT_BBox box, part;
	const FT_Outline *outline = load(face, index, &box);

	for (int i = 0; outline && i < outline->n_contours; i++) {
		FT_Outline contour = contour_of(outline, i, &part);

		if (!(grid->dot.y ? is_dot(grid, &part, &box) : is_stairs(grid, &contour, &box)))
			return false;
	}

	return true;
}

/* Try @pitch. A glyph in ten may have been drawn off the grid. */
static bool holds(struct grid *grid, double pitch, FT_Face face, const struct sample *sample)
{
	unsigned int strays = 0;

	/* A larger dot would light its neighbours too */
	if (pitch <= 0 || MAX(grid->dot.x, grid->dot.y) >= 2 * pitch)
		return false;

	grid->pitch = pitch;
	for (unsigned int i = 0; i < sample->count && strays <= sample->count / 10; i++)
		strays += !is_on_grid(grid, face, sample->indices[i]);

	return strays <= sample->count / 10;
}

static int by_height(const void *first, const void *second)
{
	const FT_BBox *a = first, *b = second;

	return (a->yMax - a->yMin > b->yMax - b->yMin) - (a->yMax - a->yMin < b->yMax - b->yMin);
}

/* A glyph of middling height is some rows tall: try each number, so the coarsest grid first */
void grid_find(struct grid *grid, FT_Face face, const struct sample *sample)
{
	FT_BBox boxes[ARRAY_SIZE(sample->indices)], dot = { };
	struct sample inked = { };
	const FT_BBox *usual;

	for (unsigned int i = 0; i < sample->count; i++) {
		const FT_Outline *outline = load(face, sample->indices[i], &boxes[inked.count]);

		if (outline && !inked.count)
			contour_of(outline, 0, &dot);
		if (outline)
			inked.indices[inked.count++] = sample->indices[i];
	}

	qsort(boxes, inked.count, sizeof(*boxes), by_height);
	usual = &boxes[inked.count / 2];
	for (int rows = 1; inked.count && rows <= MAX_CELL; rows++) {
		double height = usual->yMax - usual->yMin;

		*grid = (struct grid){ .foot = usual->yMin };
		if (holds(grid, height / rows, face, &inked))
			return;

		grid->dot = (FT_Vector){ dot.xMax - dot.xMin, dot.yMax - dot.yMin };
		if (rows > 2 && holds(grid, (height - grid->dot.y) / (rows - 1), face, &inked))
			return;
	}

	*grid = (struct grid){ };
}

bool grid_fit(const struct grid *grid, FT_Outline *outline)
{
	/* A dot goes in the middle of its pixel */
	double left = grid->dot.y ? (1 - grid->dot.x / grid->pitch) / 2 : 0;
	double foot = grid->dot.y ? (1 - grid->dot.y / grid->pitch) / 2 : 0;
	FT_BBox box;

	FT_Outline_Get_CBox(outline, &box);
	if (MAX(box.xMax - box.xMin, box.yMax - box.yMin) > 2 * MAX_CELL * grid->pitch)
		return false;

	foot += nearest((box.yMin - grid->foot) / grid->pitch);
	for (FT_Vector *at = outline->points; at < outline->points + outline->n_points; at++) {
		at->x = nearest(SUBPIXELS * (left + (at->x - box.xMin) / grid->pitch));
		at->y = nearest(SUBPIXELS * (foot + (at->y - box.yMin) / grid->pitch));
	}

	/* A pixel is lit if its centre is inside, and for no other reason */
	outline->flags |= FT_OUTLINE_IGNORE_DROPOUTS;

	return true;
}
