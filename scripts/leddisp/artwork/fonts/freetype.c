// SPDX-License-Identifier: GPL-2.0
/* From BDF, PCF, OTB, TrueType and OpenType to glyphs, through FreeType */

#include <iconv.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>

#include "face.h"
#include FT_BDF_H

#define NO_ICONV	((iconv_t)-1)
#define LAST_CODE	0x10ffff

/* FreeType numbers the glyphs of a BDF from 1 in 16 bits, and hides the rest without an error */
#define MAX_BDF_GLYPHS	65535

/* FreeType has chosen Unicode if it could. X11's other fonts name their character set. */
static int choose_charset(struct source *source, iconv_t *charset)
{
	const char *registry = NULL, *encoding = NULL;
	FT_Face face = source->face;
	char name[64];

	if (face->charmap && face->charmap->encoding == FT_ENCODING_UNICODE)
		return 0;
	if (FT_IS_SFNT(face) || !face->num_charmaps)
		return fail(source->error,
			    "%s does not say which Unicode characters its glyphs are",
			    source->path);

	face_check(source, FT_Set_Charmap(face, face->charmaps[0]));
	FT_Get_BDF_Charset_ID(face, &encoding, &registry);

	/* A font that was drawn by hand often names none, and is in ASCII's order */
	if (!registry || !encoding || !*registry || !strcasecmp(registry, "FontSpecific") ||
	    !strcasecmp(encoding, "FontSpecific"))
		return 0;

	snprintf(name, sizeof(name), "%s-%s", registry, encoding);
	*charset = iconv_open("WCHAR_T", name);
	if (*charset == NO_ICONV)
		*charset = iconv_open("WCHAR_T", encoding);
	if (*charset != NO_ICONV)
		return 0;

	return fail(source->error,
		    "%s is in the character set %s, which is not known: use an ISO10646 font",
		    source->path, name);
}

/* Returns 0 for what has no such code */
static uint32_t to_unicode(iconv_t charset, FT_ULong code)
{
	char byte = code, *in = &byte;
	wchar_t wide = 0;
	char *out = (char *)&wide;
	size_t in_len = 1, out_len = sizeof(wide);

	if (charset == NO_ICONV)
		return code;

	if (code <= UCHAR_MAX) {
		iconv(charset, &in, &in_len, &out, &out_len);
		iconv(charset, NULL, NULL, &out, &out_len);
	}

	return wide;
}

static int take_glyphs(struct font *font, struct source *source, iconv_t charset)
{
	unsigned int count = 0;
	FT_UInt index;

	/* One range of a damaged TrueType font can have four billion codes */
	for (FT_ULong code = FT_Get_First_Char(source->face, &index); index && code <= LAST_CODE;
	     code = FT_Get_Next_Char(source->face, code, &index)) {
		struct glyph glyph = { .code = to_unicode(charset, code) };

		count++;
		if (!is_printable(glyph.code))
			continue;
		face_draw(source, index, &glyph);
		if (source->failed || font_add(font, &glyph, source->error))
			return -1;
	}

	if (!FT_IS_SFNT(source->face) && count >= MAX_BDF_GLYPHS &&
	    source->face->num_glyphs > 1 + MAX_BDF_GLYPHS)
		return fail(source->error,
			    "%s has %ld characters. A font may have at most %u, and a BDF file at most %u",
			    source->path, source->face->num_glyphs - 1, MAX_GLYPHS, MAX_BDF_GLYPHS);

	return -source->failed;
}

int font_convert(struct font *font, const struct bytes *file, const struct request *request,
		 struct error *error)
{
	struct source source = { .path = font->path, .error = error };
	iconv_t charset = NO_ICONV;
	FT_Library library;
	int settled, ret;

	if (face_check(&source, FT_Init_FreeType(&library)))
		return -1;

	face_check(&source, FT_New_Memory_Face(library, file->data, file->len, 0, &source.face));
	settled = source.failed || choose_charset(&source, &charset) ? -1 :
		  face_choose_size(&source, font, request);
	ret = settled < 0 ? -1 : take_glyphs(font, &source, charset);
	if (!ret && !settled)
		font_fit_ink(font);

	if (charset != NO_ICONV)
		iconv_close(charset);
	FT_Done_FreeType(library);

	return ret;
}
