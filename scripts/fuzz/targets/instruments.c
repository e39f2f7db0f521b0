// SPDX-License-Identifier: GPL-2.0
/*
 * Any stream, into any maker's format, into users' own, and into learn
 *
 * Tool sources: scripts/leddisp/scales/instruments scripts/leddisp/scales/makers
 * Tool sources: scripts/leddisp/scales/learning scripts/leddisp/base/error.c
 * Tool sources: scripts/leddisp/base/util.c
 */

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "scales/learning/learning.h"
#include "../fuzz.h"

#define MAX_STREAM	512
#define REPEATS		12

/* In the stream, these stand for a line error and for a pause */
#define ERROR		0xfd
#define PAUSE		0xfe

/*
 * A frame of each format, all of which hold 12.50 unless they say otherwise. The status is Gross
 * or Net, Steady or Moving, with a dash if that is not told, and the unit.
 */
static const struct sample {
	const char *name, *status, *frame, *reading;
} samples[] = {
	{ "toledo-continuous", "GS kg", "\2,0 001250000000\r-" },
	{ "toledo-sics", "-S g", "S S      12.50 g\r\n" },
	{ "toledo-8217", "GS ", "\00212.50\r" },
	{ "sma", "GS kg", "\n 1G       12.50kg \r" },
	{ "nci", "-S kg", "\n012.50KG\r\nS00\r\3" },
	{ "cas-22", "GS kg", "ST,GS,1\xcb,   12.50 kg\r\n" },
	{ "and", "-S g", "ST,+00012.50  g\r\n" },
	{ "dini-argeo", "NS kg", "ST,NT,   12.50,Kg\r\n" },
	{ "sartorius", "NS g", "N1    +    12.50 g  \r\n" },
	{ "kern", "-S g", "+0012.5/0 G S\r\n" },
	{ "rice-lake", "NS kg", "\2   12.50KN \r\n" },
	{ "cardinal", "GS lb", "\r+0012.50  lb g\3" },
	{ "yaohua-12", "-- ", "\2+00125021F\3" },
	{ "yaohua-equals", "-- ", "=05.21000" },
	{ "yaohua-forwards", "-- ", "=-012.500", "-12.500" },
	{ "scpi", "-- ", "+1.250E+01\n" },
	{ "toledo-short", "GS kg", "\2,0 001250\rM" },
	{ "toledo-prix", "-S ", "\00212500\3", "12.500" },
	{ "yaohua-a12", "N- kg", "WN0012.50kg3D\r\n" },
	{ "rinstrum", "NS kg", "\2   12.50N  - kg\3" },
	{ "bilanciai", "GS kg", "$    12.50      0.00 kg 0200\r\n" },
	{ "radwag", "-S kg", "SI        12.50 kg \r\n" },
	{ "ohaus", "NS kg", "    12.50 kg    NET\r\n" },
	{ NULL, "NS kg", "\2NET 1250K\4" },
};

static struct custom_format custom = { .pattern = "^(NET|GROSS) (.*)", .end = { "\4", 1 } };

void fuzz_init(void)
{
	custom_compile(&custom, PATTERN_MATCH, custom.pattern);
	custom_compile(&custom, PATTERN_FAULT, "\\x07");
	custom_compile(&custom, PATTERN_NET, "^NET");
	custom_compile(&custom, PATTERN_MOTION, "M$");
	custom_compile(&custom, PATTERN_UNIT, "[0-9]([^0-9M]*)M?$");
}

static int stream_byte(uint8_t byte)
{
	return byte == ERROR ? LINE_ERROR : byte;
}

static bool is_plain_number(const char *text)
{
	char again[MAX_TEXT];
	size_t len = strlen(text);

	return len && number_read((const uint8_t *)text, len, again) == len &&
	       !memcmp(text, again, len);
}

/* It is printable, has nothing behind its end, and is spelt as it would be again */
static bool is_plain_unit(const char unit[MAX_UNIT])
{
	size_t len = strnlen(unit, MAX_UNIT);
	char again[MAX_UNIT];

	for (size_t i = 0; i < len; i++)
		if (!isprint((uint8_t)unit[i]))
			return false;
	unit_spell(again, (const uint8_t *)unit, (const uint8_t *)unit + len, false);

	return len < MAX_UNIT && !memcmp(unit, again, MAX_UNIT);
}

static bool has_status(const struct reader *reader, const char *wanted)
{
	const struct scale_status *status = &reader->status;
	char text[MAX_UNIT + 3];

	sprintf(text, "%c%c %s", "-GN"[status->net], "-SM"[status->motion], status->unit);

	return !strcmp(text, wanted);
}

static const char *check_reader(const struct sample *sample, const uint8_t *data, size_t len)
{
	struct reader reader = { .custom = &custom, .decimals = 2 };
	enum verdict verdict = NO_FRAME;

	if (sample->name)
		reader = (struct reader){ .instrument = instrument_find(sample->name) };

	for (size_t i = 0; i < len; i++) {
		verdict = data[i] == PAUSE ? reader_idle(&reader) :
					     reader_byte(&reader, stream_byte(data[i]));
		if (verdict == READING && !is_plain_number(reader.text))
			return "a reading is no plain number";
		if (verdict == READING && !is_plain_unit(reader.status.unit))
			return "a unit is not spelt our way";
	}

	for (int i = 0; i < 4; i++) {
		verdict = NO_FRAME;
		for (const char *byte = sample->frame; *byte; byte++)
			verdict = reader_byte(&reader, (uint8_t)*byte) ?: verdict;
	}
	if (verdict != READING || strcmp(reader.text, sample->reading ?: "12.50"))
		return "it does not get back in step";
	if (!has_status(&reader, sample->status))
		return "a reading has the wrong status";

	return NULL;
}

/* What learn says of a capture holds when it is read that way */
static const char *check_finding(const struct capture *capture, const struct finding *finding)
{
	struct capture seen = { capture->bytes, capture->len, finding->parity };
	struct custom_format found = { };
	struct reader reader;
	bool read = false;

	if (!finding_open(finding, &reader, &found))
		return "learn gives a format that will not do";

	for (size_t i = 0; i <= seen.len; i++)
		if ((i < seen.len ? reader_byte(&reader, capture_byte(&seen, i)) :
				    reader_idle(&reader)) == READING)
			read = !strcmp(reader.text, finding->reading);
	custom_free(&found);

	return read ? NULL : "learn's reading is not the last";
}

/* Alone, or as a few bytes of noise among a maker's frames */
static const char *check_learn(const struct sample *sample, const uint8_t *data, size_t len,
			       const char *shows)
{
	int16_t bytes[MAX_STREAM];
	struct capture capture = { .bytes = bytes };
	struct finding finding;

	for (size_t i = 0; !sample->name && i < len; i++)
		bytes[capture.len++] = stream_byte(data[i]);

	for (size_t i = 0; sample->name && i < REPEATS; i++) {
		size_t start = capture.len, size = strlen(sample->frame);

		while (capture.len < start + size) {
			bytes[capture.len] = (uint8_t)sample->frame[capture.len - start];
			capture.len++;
		}
		if (i % 4 == 0 && len >= 2 * i + 8)
			for (size_t j = 2 * i; j < 2 * i + 8; j += 2)
				bytes[start + data[j] % size] = stream_byte(data[j + 1]);
	}

	recognise(capture, shows, &finding);
	if (finding.doubt)
		return NULL;
	if (sample->name && finding.instrument != instrument_find(sample->name))
		return "learn names the wrong format";

	return check_finding(&capture, &finding);
}

/* Two bytes choose the format and what is tried, and the rest is the stream */
const char *fuzz_property(const uint8_t *data, size_t len)
{
	size_t count = sizeof(samples) / sizeof(*samples);
	const struct sample *sample;
	char text[MAX_STREAM + 1] = "";
	struct sequence bytes;

	if (!instruments[count - 2] || instruments[count - 1])
		return "an instrument has no sample here";
	if (len < 2 || len > MAX_STREAM)
		return NULL;

	sequence_parse(memcpy(text, data, len), &bytes);

	sample = &samples[data[0] % (count + 4) < count ? data[0] % (count + 4) : count - 1];
	if (data[1] % 4 < 2)
		return check_reader(sample, data + 2, len - 2);

	return check_learn(sample, data + 2, len - 2,
			   data[1] % 2 && !sample->name ? "12.50" : NULL);
}
