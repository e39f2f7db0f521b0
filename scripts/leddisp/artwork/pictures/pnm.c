// SPDX-License-Identifier: GPL-2.0
/* PBM, PGM, PPM and PAM, one or a stream of them, through libnetpbm */

#include <ctype.h>
#include <stddef.h>

#include <netpbm/pam.h>

#include "pictures.h"

/* How much of the struct we know. The library's own macro for this uses a null pointer. */
#define PAM_SIZE	offsetof(struct pam, allocation_depth)

/* The library's error hook has no argument that could carry this */
static struct picture *current;

/* The library then frees what it has taken, and jumps to picture_try() */
static void on_error(const char *why)
{
	picture_note_damage(current, why);
}

struct stream {
	struct picture *picture;
	tuple *row;
};

/* A raw PBM of the display's size is a frame already */
static void read_frame(struct picture *picture, const struct pam *pam)
{
	const struct display *display = picture->display;
	uint8_t frame[MAX_FRAME];

	for (unsigned int y = 0; y < display->height; y++)
		pbm_readpbmrow_packed(pam->file, frame + y * display->stride, pam->width,
				      pam->format);
	for (unsigned int i = 0; picture->invert && i < display->size; i++)
		frame[i] = ~frame[i];
	if (picture->looks)
		canvas_judge(picture, frame,
			     &(struct area){ display->width, display->height, 0, 0 });

	picture->emit(picture, frame, 0);
}

static void read_pixels(struct stream *stream, const struct pam *pam)
{
	bool colour = pam->depth >= 3, alpha = pam->depth % 2 == 0;
	struct picture *picture = stream->picture;
	tuple *row;

	picture_begin(picture, pam->width, pam->height, false);
	if (pam->depth > 4)
		picture_fail(picture, " has %u planes; at most 4 are read", pam->depth);

	pnm_freepamrow(stream->row);
	stream->row = NULL;
	row = pnm_allocpamrow(pam);
	stream->row = row;
	for (int y = 0; y < pam->height; y++) {
		pnm_readpamrow(pam, row);
		for (int x = 0; x < pam->width; x++) {
			uint8_t rgba[4] = { [3] = 255 };

			for (int i = 0; i < 3; i++)
				rgba[i] = pnm_scalesample(row[x][colour * i], pam->maxval, 255);
			if (alpha)
				rgba[3] = pnm_scalesample(row[x][pam->depth - 1], pam->maxval, 255);
			picture_put(picture, x, y, rgba);
		}
	}

	picture_end(picture, 0);
}

/* Pass over the blanks and comments after a picture. Returns whether another follows. */
static bool find_next(struct picture *picture)
{
	bool comment = false;
	int byte;

	while ((byte = getc(picture->file)) != EOF) {
		comment = byte == '#' || (comment && byte != '\n' && byte != '\r');
		if (comment || isspace(byte))
			continue;
		if (byte != 'P')
			picture_damaged(picture, "it has more data than its header says");
		ungetc(byte, picture->file);
		return true;
	}

	return false;
}

static void decode(void *state)
{
	struct picture *picture = ((struct stream *)state)->picture;
	const struct display *display = picture->display;

	current = picture;
	pm_init("leddisp", 0);
	pm_setusererrormsgfn(on_error);
	pm_setjmpbuf(picture->on_failure);

	do {
		struct pam pam;

		pnm_readpaminit(picture->file, &pam, PAM_SIZE);

		/* A PBM says of each pixel whether it is lit */
		picture->pbm = PAM_FORMAT_TYPE(pam.format) == PBM_TYPE;
		if (picture->pbm && !picture->icon)
			picture->looks &= ~NEGATIVE;

		/* The library wants a blank even after the last number */
		picture->add_newline = pam.format == PGM_FORMAT || pam.format == PPM_FORMAT;
		if (pam.format == RPBM_FORMAT && pam.width == (int)display->width &&
		    pam.height == (int)display->height && !picture->automatic)
			read_frame(picture, &pam);
		else
			read_pixels(state, &pam);
		picture->add_newline = false;
	} while (find_next(picture));
}

int read_pnm(struct picture *picture)
{
	struct stream stream = { picture, NULL };
	int ret = picture_try(picture, decode, &stream);

	pm_setjmpbuf(NULL);
	pnm_freepamrow(stream.row);

	return ret;
}
