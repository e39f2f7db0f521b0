// SPDX-License-Identifier: GPL-2.0
/* Reads bytes that were received at 8N1, whatever they were sent in */

#include <ctype.h>
#include <stdlib.h>

#include "scales/instruments/frame.h"
#include "learning.h"

/* Those that may be among text */
#define CONTROLS	LINE_ENDS STX ETX "\t\4"

/* Seven bits and their parity, E, O or M, are as long as eight bits and none */
uint8_t with_parity(uint8_t byte, char parity)
{
	bool odd = __builtin_parity(byte & 0x7f);

	if (parity == 'N')
		return byte;

	return (byte & 0x7f) | (parity == 'M' || odd == (parity == 'E') ? 0x80 : 0);
}

int capture_byte(const struct capture *capture, size_t at)
{
	int byte = capture->bytes[at];

	if (byte == LINE_ERROR || capture->parity == 'N')
		return byte;

	return with_parity(byte, capture->parity) == byte ? byte & 0x7f : LINE_ERROR;
}

unsigned int capture_guess_parity(struct capture *capture)
{
	struct capture trial = *capture;
	size_t most = 0;

	capture->parity = 'N';
	for (const char *parity = "NEOM"; *parity; parity++) {
		size_t text = 0;

		trial.parity = *parity;
		for (size_t i = 0; i < trial.len; i++) {
			int byte = capture_byte(&trial, i);

			text += byte > 0 && (isprint(byte) || strchr(CONTROLS, byte));
		}
		if (text > most) {
			most = text;
			capture->parity = *parity;
		}
	}

	return most ? 100 * most / capture->len : 0;
}

/* A meter sends more digits than it shows */
bool reading_agrees(const char *reading, const char *shows, bool rounds)
{
	double error = strtod(reading, NULL) - strtod(shows, NULL), place = 1;

	for (size_t i = strcspn(shows, "."); shows[i] && shows[i + 1]; i++)
		place /= 10;

	return rounds ? error < place && error > -place : error == 0;
}

bool finding_open(const struct finding *finding, struct reader *reader,
		  struct custom_format *custom)
{
	const char * const patterns[PATTERNS] = {
		finding->match, finding->fault, finding->ignore, finding->net, finding->motion,
		finding->unit,
	};

	*reader = (struct reader){ .instrument = finding->instrument };
	reader->decimals = finding->decimals;
	reader->marks.given = finding->comma ? ',' : 0;
	memcpy(reader->only_address, finding->address, sizeof(finding->address));
	if (finding->instrument)
		return true;

	*custom = (struct custom_format){
		.pattern = finding->match, .checksum = finding->checksum,
	};
	reader->custom = custom;
	for (int which = 0; which < PATTERNS; which++)
		if (custom_compile(custom, which, patterns[which]))
			return false;

	return sequence_parse(finding->end ?: "", &custom->end);
}
