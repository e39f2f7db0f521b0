/* SPDX-License-Identifier: GPL-2.0 */
/* Works out an instrument's format from bytes that it sent. Pure code, with no I/O and no clock. */
#ifndef LEARNING_H
#define LEARNING_H

#include "scales/makers/makers.h"

#define MAX_PATTERN	1024

/* The bytes that a port received at 8N1, with LINE_ERROR among them */
struct capture {
	int16_t *bytes;
	size_t len;
	char parity;		/* The top bit of each is data for N, and parity for E, O or M */
};

/* How well a capture was received */
enum quality {
	QUALITY_NOISE,
	QUALITY_TEXT,	/* A frame that repeats can look like text at a wrong speed too */
	QUALITY_FRAMES,	/* It holds frames, so no other speed would do better */
};

/* What a capture has shown */
struct finding {
	const char *doubt;	/* Why no format can be given, or NULL if one is */
	enum quality quality;
	char parity;
	char reading[MAX_TEXT];	/* The last reading in the capture */
	unsigned int frames;
	const struct instrument *instrument;
	char address[3];	/* That of the right scale, if several share the line */
	bool refused;		/* The instrument only answered that it did not understand */

	/* If the format has no name, these are the settings that describe it */
	char match[MAX_PATTERN], fault[MAX_PATTERN], ignore[4 * MAX_PATTERN];
	char net[MAX_PATTERN], motion[MAX_PATTERN], unit[MAX_PATTERN];
	const char *end;
	const struct checksum *checksum;
	unsigned int decimals;
	bool comma;		/* The decimal mark is one */
};

/* capture.c: returns @byte as 8N1 carries it if it has seven bits and this parity */
uint8_t with_parity(uint8_t byte, char parity);

/* Returns the byte without its parity bit, or LINE_ERROR */
int capture_byte(const struct capture *capture, size_t at);

/* Sets the parity with which most of the capture is text. Returns that share, in per cent. */
unsigned int capture_guess_parity(struct capture *capture);

/* Tells whether @reading is the number @shows, if need be when it is rounded as that is */
bool reading_agrees(const char *reading, const char *shows, bool rounds);

/*
 * Sets up a reader as the finding's settings would. Returns false if a pattern does not compile.
 * The caller frees @custom either way.
 */
bool finding_open(const struct finding *finding, struct reader *reader,
		  struct custom_format *custom);

/* recognise.c */
bool capture_has_frames(const struct capture *capture, const struct instrument *instrument);

/* @shows is the number on the instrument's own display, as number_read() gives it, or NULL */
void recognise(struct capture capture, const char *shows, struct finding *finding);

/* infer.c: the part of recognise() for a format that has no name */
void infer(const struct capture *capture, const char *shows, struct finding *finding);

#endif /* LEARNING_H */
