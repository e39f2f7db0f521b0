// SPDX-License-Identifier: GPL-2.0
/* PSF files: checking one's header, taking one apart, and making one */

#include <endian.h>
#include <string.h>
#include <sys/param.h>

#include "fonts.h"

#define PSF1_MAGIC	"\x36\x04"
#define PSF1_HEADER	4
#define PSF1_512	0x01
#define PSF1_HAS_TABLE	0x06
#define PSF2_MAGIC	"\x72\xb5\x4a\x86"
#define PSF2_HAS_TABLE	0x01
#define PSF2_END	0xff

/* In a table, after a glyph's code points and before each of its sequences. PSF 2 has one byte. */
#define TABLE_END	0xffff
#define TABLE_SEQUENCE	0xfffe

/* Little-endian, after the magic */
enum { VERSION_WORD, HEADER_SIZE, FLAGS, COUNT, GLYPH_SIZE, HEIGHT, WIDTH, WORDS };

#define PSF2_HEADER	(4 + 4 * WORDS)

static bool starts_with(const struct bytes *file, const char *magic)
{
	return file->len >= strlen(magic) && !memcmp(file->data, magic, strlen(magic));
}

/* The header of a PSF 1 is converted to that of a PSF 2 */
static void read_header(uint32_t *words, const struct bytes *file)
{
	if (starts_with(file, PSF1_MAGIC)) {
		words[HEADER_SIZE] = PSF1_HEADER;
		words[FLAGS] = file->data[2] & PSF1_HAS_TABLE ? PSF2_HAS_TABLE : 0;
		words[COUNT] = file->data[2] & PSF1_512 ? 512 : 256;
		words[GLYPH_SIZE] = file->data[3];
		words[HEIGHT] = file->data[3];
		words[WIDTH] = 8;
	} else {
		memcpy(words, file->data + 4, 4 * WORDS);
		for (int i = 0; i < WORDS; i++)
			words[i] = le32toh(words[i]);
	}
}

bool is_psf(const struct bytes *file)
{
	return starts_with(file, PSF1_MAGIC) || starts_with(file, PSF2_MAGIC);
}

int psf_check(struct psf *psf, const char *path, struct error *error)
{
	const struct bytes file = psf->file;
	uint32_t words[WORDS];

	if (file.len < PSF2_HEADER)
		return fail(error, "%s is cut short", path);

	read_header(words, &file);
	*psf = (struct psf){ file, words[WIDTH], words[HEIGHT], words[COUNT] };
	if (psf->width > MAX_CELL || psf->height > MAX_CELL || psf->count > MAX_GLYPHS ||
	    file.len > MAX_PSF)
		return fail(error,
			    "%s has %u glyphs of %ux%u in %zu bytes; the most is %u of %ux%u in %u MiB",
			    path, psf->count, psf->width, psf->height, file.len, MAX_GLYPHS,
			    MAX_CELL, MAX_CELL, MAX_PSF / MIB);
	if (words[HEADER_SIZE] + (uint64_t)psf->count * words[GLYPH_SIZE] > file.len)
		return fail(error, "%s is cut short", path);

	return 0;
}

/* Reads one entry of the Unicode table. If the file ends too soon, *@at moves past its end. */
static uint32_t read_entry(const struct bytes *file, size_t *at)
{
	uint8_t bytes[MAX_UTF8] = { };
	size_t len = 2;
	uint32_t code;

	memcpy(bytes, file->data + *at, MIN(file->len - *at, sizeof(bytes)));
	if (starts_with(file, PSF1_MAGIC))
		code = bytes[0] | bytes[1] << 8;
	else
		len = utf8_decode(bytes, &code);
	*at += len;

	return len == 1 && code >= 0x80 ? 0xff00 | bytes[0] : code;
}

static void read_glyph(struct glyph *glyph, const struct psf *psf, const uint8_t *bitmap)
{
	unsigned int stride = (psf->width + 7) / 8;
	uint32_t rows[MAX_CELL] = { };

	for (unsigned int y = 0; y < psf->height; y++) {
		memcpy(&rows[y], bitmap + y * stride, stride);
		rows[y] = be32toh(rows[y]) & ~0U << (32 - psf->width);
	}

	glyph_trim(glyph, rows, psf->height, 0);
}

int psf_unpack(struct font *font, const struct psf *psf, struct error *error)
{
	const uint8_t *bitmaps;
	uint32_t words[WORDS];
	size_t at;

	read_header(words, &psf->file);
	if (!psf->width || words[GLYPH_SIZE] != (psf->width + 7) / 8 * psf->height)
		return fail(error, "%s is damaged: its glyphs are not of the size that it says",
			    font->path);

	font->height = psf->height;
	bitmaps = psf->file.data + words[HEADER_SIZE];
	at = words[HEADER_SIZE] + psf->count * words[GLYPH_SIZE];
	for (unsigned int i = 0; i < psf->count; i++) {
		struct glyph glyph = { .code = i };
		bool sequence = false;

		read_glyph(&glyph, psf, bitmaps + i * words[GLYPH_SIZE]);
		if (!(words[FLAGS] & PSF2_HAS_TABLE)) {
			if (is_printable(glyph.code) && font_add(font, &glyph, error))
				return -1;
			continue;
		}

		while ((glyph.code = read_entry(&psf->file, &at)) != TABLE_END) {
			if (at > psf->file.len)
				return fail(error, "%s is cut short", font->path);
			sequence |= glyph.code == TABLE_SEQUENCE;
			if (!sequence && is_printable(glyph.code) && font_add(font, &glyph, error))
				return -1;
		}
	}

	return 0;
}

/* A glyph that sticks out of the rows is moved into them */
static uint8_t *put_glyph(uint8_t *at, const struct font *font, const struct glyph *glyph,
			  unsigned int stride)
{
	unsigned int top = MAX(0, MIN(font->ascent - glyph->top,
				      (int)(font->height - glyph->height)));

	for (unsigned int y = 0; y < font->height; y++) {
		uint32_t row = htobe32(y - top < glyph->height ? glyph->rows[y - top] : 0);

		at = mempcpy(at, &row, stride);
	}

	return at;
}

int psf_build(struct psf *psf, const struct font *font, struct error *error)
{
	uint32_t words[WORDS] = {
		[HEADER_SIZE] = PSF2_HEADER, [FLAGS] = PSF2_HAS_TABLE, [COUNT] = font->count,
		[HEIGHT] = font->height,
	};
	unsigned int stride;
	uint8_t *at;

	for (unsigned int i = 0; i < font->count; i++)
		words[WIDTH] = MAX(words[WIDTH], font->glyphs[i].width);
	if (!words[WIDTH])
		return fail(error, "%s has no glyph with a lit pixel that fits", font->path);

	stride = (words[WIDTH] + 7) / 8;
	words[GLYPH_SIZE] = stride * font->height;
	bytes_resize(&psf->file, PSF2_HEADER + font->count * (words[GLYPH_SIZE] + MAX_UTF8 + 1));
	*psf = (struct psf){ psf->file, words[WIDTH], font->height, font->count };

	for (int i = 0; i < WORDS; i++)
		words[i] = htole32(words[i]);
	at = mempcpy(psf->file.data, PSF2_MAGIC, 4);
	at = mempcpy(at, words, sizeof(words));

	for (unsigned int i = 0; i < font->count; i++)
		at = put_glyph(at, font, &font->glyphs[i], stride);
	for (unsigned int i = 0; i < font->count; i++) {
		at += utf8_encode(font->glyphs[i].code, at);
		*at++ = PSF2_END;
	}

	psf->file.len = at - psf->file.data;
	if (psf->file.len > MAX_PSF)
		return fail(error, "%s would make a PSF of over %u MiB: choose a smaller --size",
			    font->path, MAX_PSF / MIB);

	return 0;
}
