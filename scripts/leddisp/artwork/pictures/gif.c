// SPDX-License-Identifier: GPL-2.0
/* GIF, through giflib, which leaves it to us to lay each image over those before it */

#include <gif_lib.h>

#include "pictures.h"

struct animation {
	struct picture *picture;
	GifFileType *gif;
	GraphicsControlBlock control;	/* for the next image */
};

static const GraphicsControlBlock no_control = { .TransparentColor = NO_TRANSPARENT_COLOR };

static int read_bytes(GifFileType *gif, GifByteType *buf, int len)
{
	const struct picture *picture = gif->UserData;

	return fread(buf, 1, len, picture->file);
}

static _Noreturn void gif_fail(const struct picture *picture, int error)
{
	if (error == D_GIF_ERR_NOT_ENOUGH_MEM)
		picture_fail(picture, ": out of memory");

	if (error == D_GIF_ERR_IMAGE_DEFECT || error == D_GIF_ERR_READ_FAILED)
		picture_damaged(picture, "an image's compressed data is not valid");
	if (error == D_GIF_ERR_EOF_TOO_SOON)
		picture_damaged(picture, "an image has fewer pixels than its size says");
	if (error == D_GIF_ERR_WRONG_RECORD)
		picture_damaged(picture, "it has a block of no known kind");

	picture_damaged(picture, GifErrorString(error) ?: "giflib cannot read it");
}

static void check(const struct animation *anim, int result)
{
	if (result == GIF_ERROR)
		gif_fail(anim->picture, anim->gif->Error);
}

static void read_extension(struct animation *anim)
{
	GifByteType *block;
	int code;

	check(anim, DGifGetExtension(anim->gif, &code, &block));
	if (code == GRAPHICS_EXT_FUNC_CODE && block)
		check(anim, DGifExtensionToGCB(block[0], block + 1, &anim->control));
	while (block)
		check(anim, DGifGetExtensionNext(anim->gif, &block));
}

static void read_row(struct animation *anim, const ColorMapObject *map, int y)
{
	GifPixelType row[MAX_SIDE];

	check(anim, DGifGetLine(anim->gif, row, anim->gif->Image.Width));
	for (int x = 0; x < anim->gif->Image.Width; x++) {
		const GifColorType *rgb;

		if (row[x] == anim->control.TransparentColor)
			continue;
		if (row[x] >= map->ColorCount)
			picture_damaged(anim->picture, "a pixel's colour is not in the palette");

		rgb = &map->Colors[row[x]];
		picture_put(anim->picture, x, y,
			    (uint8_t[]){ rgb->Red, rgb->Green, rgb->Blue, 255 });
	}
}

static void read_rows(struct animation *anim)
{
	static const int first[] = { 0, 4, 2, 1 }, step[] = { 8, 8, 4, 2 };
	const GifImageDesc *image = &anim->gif->Image;
	const ColorMapObject *map = image->ColorMap ?: anim->gif->SColorMap;

	if (!map)
		picture_damaged(anim->picture, "it has no palette");

	for (int pass = 0; pass < (image->Interlace ? 4 : 1); pass++)
		for (int y = first[pass]; y < image->Height; y += image->Interlace ? step[pass] : 1)
			read_row(anim, map, y);
}

static void read_header(struct animation *anim)
{
	GifImageDesc *image = &anim->gif->Image;
	int result;

	/* A bad size says more than what giflib then makes of the bytes after it */
	image->Width = 1;
	image->Height = 1;
	/* DGifGetImageDesc() would keep each image's palette until the end */
	result = DGifGetImageHeader(anim->gif);
	if (!image->Width || !image->Height || image->Width > MAX_SIDE || image->Height > MAX_SIDE)
		picture_fail(anim->picture, " is damaged: it has a frame of %dx%d", image->Width,
			     image->Height);

	/* Short of the file's end, this is the one thing that giflib means by it */
	if (result == GIF_ERROR && anim->gif->Error == D_GIF_ERR_READ_FAILED)
		picture_damaged(anim->picture, "an image has over 8 bits a pixel");
	check(anim, result);
}

static void read_image(struct animation *anim)
{
	struct layer layer = { .ms = 10 * anim->control.DelayTime };
	const GifImageDesc *image = &anim->gif->Image;
	struct picture *picture = anim->picture;

	read_header(anim);
	layer.area = (struct area){ image->Width, image->Height, image->Left, image->Top };
	if (anim->control.DisposalMode == DISPOSE_BACKGROUND)
		layer.disposal = LAYER_CLEARED;
	else if (anim->control.DisposalMode == DISPOSE_PREVIOUS)
		layer.disposal = LAYER_UNDONE;

	layer_begin(picture, &layer);
	read_rows(anim);
	layer_end(picture);
	anim->control = no_control;
}

/* As in a browser, the file may end after an image, without its trailer */
static GifRecordType next_record(struct animation *anim)
{
	FILE *file = anim->picture->file;
	GifRecordType record;

	if (anim->picture->screen.work && ungetc(getc(file), file) == EOF)
		return TERMINATE_RECORD_TYPE;

	check(anim, DGifGetRecordType(anim->gif, &record));

	return record;
}

static void decode(void *state)
{
	struct animation *anim = state;
	struct picture *picture = anim->picture;
	GifRecordType record;
	int error = 0;

	anim->gif = DGifOpen(picture, read_bytes, &error);
	if (!anim->gif)
		gif_fail(picture, error);

	picture_begin(picture, anim->gif->SWidth, anim->gif->SHeight, true);
	while ((record = next_record(anim)) != TERMINATE_RECORD_TYPE)
		(record == EXTENSION_RECORD_TYPE ? read_extension : read_image)(anim);

	if (!picture->screen.work)
		picture_damaged(picture, "it has no image");
}

int read_gif(struct picture *picture)
{
	struct animation anim = { .picture = picture, .control = no_control };
	int ret = picture_try(picture, decode, &anim);

	DGifCloseFile(anim.gif, NULL);

	return ret;
}
