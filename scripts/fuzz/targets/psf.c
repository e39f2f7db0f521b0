// SPDX-License-Identifier: GPL-2.0
/*
 * Any PSF to "leddisp font --icon": the PSF that is made of it has the same glyphs
 *
 * Tool sources: scripts/leddisp/artwork/fonts/psf.c scripts/leddisp/artwork/fonts/glyphs.c
 * Tool sources: scripts/leddisp/base/bytes.c scripts/leddisp/base/error.c
 * Tool sources: scripts/leddisp/base/unicode.c
 */

#include <stdlib.h>
#include <string.h>

#include "../fuzz.h"
#include "artwork/fonts/fonts.h"

static bool unpack(struct font *font, struct psf *psf)
{
	struct error error;

	return is_psf(&psf->file) && !psf_check(psf, font->path, &error) &&
	       !psf_unpack(font, psf, &error);
}

const char *fuzz_property(const uint8_t *data, size_t len)
{
	struct font first = { "first" }, second = { "second" };
	const char *wrong = NULL;
	struct psf psf = { };
	struct error error;

	bytes_resize(&psf.file, len);
	memcpy(psf.file.data, data, len);

	if (unpack(&first, &psf) && !psf_build(&psf, &first, &error) &&
	    (!unpack(&second, &psf) || first.count != second.count ||
	     memcmp(first.glyphs, second.glyphs, first.count * sizeof(*first.glyphs))))
		wrong = "the font does not read back";

	free(psf.file.data);
	free(first.glyphs);
	free(second.glyphs);

	return wrong;
}
