// SPDX-License-Identifier: GPL-2.0
/* Draws one glyph through FreeType */

#include <limits.h>
#include <sys/param.h>

#include "face.h"

/* The box around a glyph's lit pixels, in its bitmap; right and bottom are outside it */
struct box {
	int left, top, right, bottom;
};

int face_check(struct source *source, FT_Error code)
{
	if (!code || source->failed)
		return -source->failed;

	source->failed = true;
	if (code == FT_Err_Out_Of_Memory)
		return fail(source->error, "%s: out of memory", source->path);
	if (!source->face)
		return fail(source->error,
			    "%s is no PSF, BDF, PCF, OTB or TrueType font, or is damaged or cut short. A BDF that was saved as UTF-16 needs 'iconv -f UTF-16 -t UTF-8'",
			    source->path);

	return fail(source->error, "%s is damaged or cut short: FreeType's error %#x", source->path,
		    code);
}

static bool is_lit(const FT_Bitmap *bitmap, int x, int y)
{
	static const uint8_t depths[] = {
		[FT_PIXEL_MODE_MONO] = 1, [FT_PIXEL_MODE_GRAY2] = 2, [FT_PIXEL_MODE_GRAY4] = 4,
		[FT_PIXEL_MODE_GRAY] = 8,
	};
	unsigned int bit = x * depths[bitmap->pixel_mode];

	/* Of a grey pixel, the top bit */
	return bitmap->buffer[y * bitmap->pitch + bit / 8] & 0x80 >> bit % 8;
}

/* A blank glyph has an empty box */
static struct box ink_of(const FT_Bitmap *bitmap)
{
	struct box box = { INT_MAX, INT_MAX, 0, 0 };

	for (int y = 0; y < (int)bitmap->rows; y++) {
		for (int x = 0; x < (int)bitmap->width; x++) {
			if (!is_lit(bitmap, x, y))
				continue;
			box.left = MIN(box.left, x);
			box.top = MIN(box.top, y);
			box.right = MAX(box.right, x + 1);
			box.bottom = y + 1;
		}
	}

	return box.right ? box : (struct box){ };
}

void face_draw(struct source *source, FT_UInt index, struct glyph *glyph)
{
	FT_Int32 how = source->grid.pitch ? FT_LOAD_NO_SCALE : FT_LOAD_RENDER | FT_LOAD_TARGET_MONO;
	const FT_GlyphSlot slot = source->face->glyph;
	unsigned int zoom = source->zoom;
	struct box box;

	*glyph = (struct glyph){ .code = glyph->code };
	if (face_check(source, FT_Load_Glyph(source->face, index, how)))
		return;
	if (source->grid.pitch && !grid_fit(&source->grid, &slot->outline)) {
		glyph->width = MAX_CELL + 1;
		glyph->height = MAX_CELL + 1;
		return;
	}
	if (source->grid.pitch && face_check(source, FT_Render_Glyph(slot, FT_RENDER_MODE_MONO)))
		return;
	if (slot->bitmap.pixel_mode > FT_PIXEL_MODE_GRAY4) {
		source->failed = fail(source->error, "%s is a colour font", source->path);
		return;
	}

	box = ink_of(&slot->bitmap);
	glyph->top = (slot->bitmap_top - box.top) * (int)zoom;
	glyph->width = (box.right - box.left) * zoom;
	glyph->height = (box.bottom - box.top) * zoom;
	if (glyph->width > MAX_CELL || glyph->height > MAX_CELL)
		return;

	for (unsigned int y = 0; y < glyph->height; y++)
		for (unsigned int x = 0; x < glyph->width; x++)
			if (is_lit(&slot->bitmap, box.left + x / zoom, box.top + y / zoom))
				glyph->rows[y] |= 1U << 31 >> x;
}
