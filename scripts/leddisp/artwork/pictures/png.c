// SPDX-License-Identifier: GPL-2.0
/*
 * PNG, through libpng, a row at a time.
 *
 * libpng knows no animations, and hands over their chunks. The data of each later
 * frame is dressed as a PNG of its own, which a second reader decodes.
 */

#include <ctype.h>
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <png.h>

#include "pictures.h"

/* The data of one frame. The largest picture needs about half as much, uncompressed. */
#define MAX_FRAME_DATA	(256 * MIB)

#define SIGNATURE_SIZE	8

/* The chunk fcTL */
struct control {
	uint32_t sequence, width, height, x, y;
	uint16_t delay, per_second;
	uint8_t disposal, blend;
};

/* Without the struct's padding */
#define CONTROL_SIZE	26

/* What every frame shares: the chunks IHDR, PLTE and tRNS */
struct form {
	uint8_t header[13], clear[PNG_MAX_PALETTE_LENGTH];
	png_color palette[PNG_MAX_PALETTE_LENGTH];
	int colours, clear_len;
};

struct reader {
	png_structp png;
	png_infop info;
};

struct animation {
	struct picture *picture;
	struct reader whole, frame;	/* For the file, and for one later frame */
	struct form form;
	bool started;			/* The data of the still picture has begun */
	uint32_t promised, frames;	/* How many acTL announces, and how many have begun */
	uint32_t sequence;		/* The next chunk's number */
	struct layer layer;
	FILE *stream;			/* Writes the next frame to @png, and then reads it */
	char *png;
	size_t len;
	bool has_data;
};

static void on_error(png_structp png, const char *why)
{
	picture_damaged(png_get_error_ptr(png), why);
}

/* These are about chunks that no LED depends on */
static void on_warning([[maybe_unused]] png_structp png, [[maybe_unused]] const char *why)
{
}

static png_structp open_reader(struct reader *reader, struct picture *picture, FILE *file)
{
	png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, picture, on_error,
						 on_warning);

	*reader = (struct reader){ png, must_have(png_create_info_struct(png)) };
	png_init_io(png, must_have(file));
	/* picture_begin() has a lower limit, and a better message */
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_set_chunk_malloc_max(png, MAX_FRAME_DATA);
	/* Text and colour profiles may unpack to any size */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);

	return png;
}

/* An interlaced file is seven small pictures, whose pixels lie on grids. NULL drops them. */
static void read_pass(struct picture *picture, png_structp png, png_infop info, int pass)
{
	unsigned int width = png_get_image_width(png, info);
	unsigned int height = png_get_image_height(png, info);
	bool interlaced = png_get_interlace_type(png, info) != PNG_INTERLACE_NONE;
	unsigned int left = interlaced ? PNG_PASS_START_COL(pass) : 0;
	unsigned int top = interlaced ? PNG_PASS_START_ROW(pass) : 0;
	unsigned int across = interlaced ? PNG_PASS_COL_OFFSET(pass) : 1;
	unsigned int down = interlaced ? PNG_PASS_ROW_OFFSET(pass) : 1;
	uint8_t row[MAX_SIDE][4];

	for (unsigned int y = top; y < height && left < width && (interlaced || !pass); y += down) {
		png_read_row(png, (uint8_t *)row, NULL);
		for (unsigned int x = left, i = 0; picture && x < width; x += across, i++)
			picture_put(picture, x, y, row[i]);
	}
}

static void read_pixels(struct picture *picture, png_structp png, png_infop info)
{
	png_set_expand(png);
	png_set_strip_16(png);
	png_set_gray_to_rgb(png);
	png_set_add_alpha(png, 255, PNG_FILLER_AFTER);
	png_read_update_info(png, info);

	for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++)
		read_pass(picture, png, info, pass);
}

/* Its checksum is left 0: the file's own has been checked */
static void put_chunk(struct animation *anim, const char *name, const void *data, size_t len)
{
	uint32_t words[] = { htobe32(len), 0 };
	FILE *stream = anim->stream;

	if (!fwrite(words, 4, 1, stream) || !fwrite(name, 4, 1, stream) ||
	    fwrite(data ?: "", 1, len, stream) != len || !fwrite(words + 1, 4, 1, stream))
		picture_fail(anim->picture, ": out of memory");
	if (ftell(stream) > MAX_FRAME_DATA)
		picture_fail(anim->picture, " is too large: a frame has over %u MiB",
			     MAX_FRAME_DATA / MIB);
}

/* Before libpng rewrites @info to describe the rows that it gives */
static void note_form(struct form *form, png_structp png, png_infop info)
{
	png_color_16p key = NULL;
	png_bytep alphas = NULL;
	png_colorp palette;

	form->header[8] = png_get_bit_depth(png, info);
	form->header[9] = png_get_color_type(png, info);
	form->header[12] = png_get_interlace_type(png, info);
	if (png_get_PLTE(png, info, &palette, &form->colours))
		memcpy(form->palette, palette, form->colours * sizeof(*palette));
	if (!png_get_tRNS(png, info, &alphas, &form->clear_len, &key))
		return;

	if (form->header[9] == PNG_COLOR_TYPE_PALETTE) {
		memcpy(form->clear, alphas, form->clear_len);
		return;
	}

	form->clear_len = form->header[9] == PNG_COLOR_TYPE_GRAY ? 2 : 6;
	png_save_uint_16(form->clear, form->clear_len == 2 ? key->gray : key->red);
	png_save_uint_16(form->clear + 2, key->green);
	png_save_uint_16(form->clear + 4, key->blue);
}

static void begin_frame(struct animation *anim)
{
	const struct area *area = &anim->layer.area;
	struct picture *picture = anim->picture;
	struct form *form = &anim->form;

	if (!area->width || (uint64_t)area->x + area->width > picture->width ||
	    !area->height || (uint64_t)area->y + area->height > picture->height)
		picture_damaged(picture, "a frame is empty, or lies outside the picture");

	anim->stream = must_have(open_memstream(&anim->png, &anim->len));
	png_save_uint_32(form->header, area->width);
	png_save_uint_32(form->header + 4, area->height);
	put_chunk(anim, "IHDR", form->header, sizeof(form->header));
	if (form->colours)
		put_chunk(anim, "PLTE", form->palette, form->colours * sizeof(*form->palette));
	if (form->clear_len)
		put_chunk(anim, "tRNS", form->clear, form->clear_len);
	anim->has_data = false;
}

static void free_frame(struct animation *anim)
{
	png_destroy_read_struct(&anim->frame.png, &anim->frame.info, NULL);
	if (anim->stream)
		fclose(anim->stream);
	free(anim->png);
	anim->stream = NULL;
	anim->png = NULL;
}

static void end_frame(struct animation *anim)
{
	png_structp png;

	if (!anim->stream)
		return;
	if (!anim->has_data)
		picture_damaged(anim->picture, "a frame has no data");

	put_chunk(anim, "IEND", NULL, 0);
	anim->stream = fclose(anim->stream) ? NULL : fmemopen(anim->png, anim->len, "r");

	png = open_reader(&anim->frame, anim->picture, anim->stream);
	png_set_sig_bytes(png, SIGNATURE_SIZE);
	png_set_crc_action(png, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
	png_read_info(png, anim->frame.info);
	layer_begin(anim->picture, &anim->layer);
	read_pixels(anim->picture, png, anim->frame.info);
	layer_end(anim->picture);
	free_frame(anim);
}

static void read_control(struct animation *anim, const png_unknown_chunk *chunk)
{
	struct control control = { };

	end_frame(anim);
	memcpy(&control, chunk->data, MIN(chunk->size, CONTROL_SIZE));
	if (chunk->size != CONTROL_SIZE || control.disposal > LAYER_UNDONE || control.blend > 1 ||
	    (anim->frames && !anim->started))
		picture_damaged(anim->picture, "a frame's fcTL chunk is not valid");

	anim->layer = (struct layer){
		.area = { be32toh(control.width), be32toh(control.height), be32toh(control.x),
			  be32toh(control.y) },
		.disposal = control.disposal,
		.replaces = !control.blend,
		.ms = 1000 * be16toh(control.delay) / (be16toh(control.per_second) ?: 100),
	};
	anim->frames++;
	if (anim->started)
		begin_frame(anim);
}

/* Returns 0 for a chunk that no reader may pass over, which libpng then refuses */
static int on_chunk(png_structp png, png_unknown_chunkp chunk)
{
	struct animation *anim = png_get_user_chunk_ptr(png);
	const char *name = (const char *)chunk->name;

	if (!strcmp(name, "acTL") && !anim->started) {
		if (anim->promised || chunk->size != 8 || !png_get_uint_32(chunk->data))
			picture_damaged(anim->picture, "its acTL chunk is not valid");
		anim->promised = png_get_uint_32(chunk->data);
		png_set_crc_action(png, PNG_CRC_DEFAULT, PNG_CRC_ERROR_QUIT);
	}

	/* The first fcTL may come before acTL */
	if ((anim->started && !anim->promised) || (strcmp(name, "fcTL") && strcmp(name, "fdAT")))
		return islower(chunk->name[0]) != 0;
	if (chunk->size < 4 || png_get_uint_32(chunk->data) != anim->sequence++)
		picture_damaged(anim->picture, "its frames are out of order, or one is missing");

	if (!strcmp(name, "fcTL")) {
		read_control(anim, chunk);
	} else if (anim->stream) {
		put_chunk(anim, "IDAT", chunk->data + 4, chunk->size - 4);
		anim->has_data = true;
	} else {
		picture_damaged(anim->picture, "a frame has no fcTL chunk");
	}

	return 1;
}

/* The still picture is the first frame if an fcTL came before it, and else no part of the film */
static void read_first(struct animation *anim, png_structp png, png_infop info)
{
	struct picture *picture = anim->picture;
	const struct area whole = { picture->width, picture->height, 0, 0 };

	note_form(&anim->form, png, info);
	if (!anim->frames)
		return read_pixels(NULL, png, info);
	if (memcmp(&anim->layer.area, &whole, sizeof(whole)))
		picture_damaged(picture, "its first frame is not of the picture's size");

	layer_begin(picture, &anim->layer);
	read_pixels(picture, png, info);
	layer_end(picture);
}

static void decode(void *state)
{
	struct animation *anim = state;
	struct picture *picture = anim->picture;
	png_structp png = open_reader(&anim->whole, picture, picture->file);
	png_infop info = anim->whole.info;

	/* By name too, for a libpng that has been taught them */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, (png_bytep)"acTL\0fcTL\0fdAT", 3);
	png_set_read_user_chunk_fn(png, anim, on_chunk);
	png_read_info(png, info);
	picture_begin(picture, png_get_image_width(png, info), png_get_image_height(png, info),
		      anim->promised);

	anim->started = true;
	if (anim->promised)
		read_first(anim, png, info);
	else
		read_pixels(picture, png, info);

	png_read_end(png, info);
	end_frame(anim);
	if (!anim->promised)
		picture_end(picture, 0);
	else if (anim->frames != anim->promised)
		picture_fail(picture, " is damaged: it promises %u frames, and has %u",
			     anim->promised, anim->frames);
}

int read_png(struct picture *picture)
{
	struct animation anim = { .picture = picture };
	int ret = picture_try(picture, decode, &anim);

	free_frame(&anim);
	png_destroy_read_struct(&anim.whole.png, &anim.whole.info, NULL);

	return ret;
}
