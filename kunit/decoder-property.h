/* SPDX-License-Identifier: GPL-2.0 */
/* What holds for any stream into any decoder. KUnit and the fuzzer both check it. */
#ifndef LEDDISP_DECODER_PROPERTY_H
#define LEDDISP_DECODER_PROPERTY_H

#include <linux/slab.h>
#include <linux/string.h>

#include "../ldisc/decoder.h"

/* In a stream, these stand for a line error and for a pause */
#define STREAM_ERROR	0xfd
#define STREAM_PAUSE	0xfe

/* Each with its manual's prompts, and a way back that sets the picture's first byte */
static const struct decoder_case {
	const struct decoder_protocol *protocol;
	const char *prompts;
	const char *recovery;
	u8 first;
} decoder_cases[] = {
	{ &decoder_bifc, ">SRWUL!", "\rW0B0", 0x86 },
	{ &decoder_bif_rl, ">DNSAR", "\xff\xb7", 0x07 },
	{ &decoder_bifq1, ">?SRW", "\rW0041", 0x41 },
	{ &decoder_bifq2, ">?SRW", "\rW0041", 0x41 },
	{ &decoder_c10607, "", "#4    A", 0xe6 },
};

static void stream_byte(struct decoder *dec, u8 byte)
{
	if (byte == STREAM_ERROR) {
		decoder_line_error(dec);
	} else if (byte == STREAM_PAUSE) {
		dec->out.reply_len = 0;
		decoder_tick(dec, dec->now + 170);
	} else {
		decoder_byte(dec, byte);
	}
}

/* @split gets its bytes in many runs, each with the tick and the paint that a run brings */
static const char *decoder_check(const struct decoder_case *c, struct decoder *whole,
				 struct decoder *split, u8 *frame, const u8 *data, size_t len)
{
	const struct decoder_output *a = &whole->out, *b = &split->out;
	bool self_test = !*c->prompts && whole->settings.jumpers == (DECODER_J1 | DECODER_J2);

	for (size_t i = 0; i < len; i++) {
		if ((data[i] + i) % 3 == 0) {
			decoder_paint(split, frame);
			split->out.changed = 0;
			split->out.animated = false;
			decoder_tick(split, split->now);
		}

		stream_byte(whole, data[i]);
		stream_byte(split, data[i]);

		if (a->reply_len != b->reply_len || memcmp(a->reply, b->reply, a->reply_len) ||
		    memcmp(a->picture, b->picture, sizeof(a->picture)) ||
		    a->state.brightness != b->state.brightness ||
		    a->commands != b->commands || a->deadline != b->deadline)
			return "a split changes the result";
		if (a->deadline <= whole->now)
			return "a deadline is not in the future";
		if (a->state.brightness > LEDDISP_MAX_BRIGHTNESS)
			return "the brightness is out of range";
		for (unsigned int j = 0; j < a->reply_len; j++)
			if (!a->reply[j] || !strchr(c->prompts, a->reply[j]))
				return "a prompt is not in the manual";
	}

	/* Past any banner */
	decoder_tick(whole, whole->now + 3000);
	for (const char *byte = c->recovery; *byte; byte++)
		decoder_byte(whole, *byte);
	decoder_paint(whole, frame);

	return self_test || a->picture[0] == c->first ? NULL : "it does not get back in step";
}

/*
 * Three bytes choose the protocol, the display and the jumpers, and the rest is
 * the stream. Returns what is wrong, or NULL.
 */
static const char *decoder_property(const u8 *data, size_t len)
{
	const char *wrong = "out of memory";
	const struct decoder_case *c;
	struct leddisp_geometry geo;
	struct decoder *pair;
	u8 *frame;

	if (len < 3)
		return NULL;

	c = &decoder_cases[data[0] % ARRAY_SIZE(decoder_cases)];
	geo = (struct leddisp_geometry){
		.type = c->protocol->type,
		.width = c->protocol->min_width + 1 + data[1] % 40,
		.height = c->protocol->type == LEDDISP_MATRIX ? 1 + data[2] / 16 : 1,
		.board_end = { 4, 8 },
	};

	pair = kcalloc(2, sizeof(*pair), GFP_KERNEL);
	frame = kmalloc(leddisp_frame_size(&geo), GFP_KERNEL);
	if (pair && frame) {
		pair->settings = (struct decoder_settings){
			.geometry = geo,
			.jumpers = data[2] & 3,
			.code_b = data[2] & 4,
			.timeout_ms = data[2] & 8 ? 300 : 0,
		};
		decoder_power_up(pair, c->protocol, 1000);
		pair[1] = pair[0];
		wrong = decoder_check(c, &pair[0], &pair[1], frame, data + 3, len - 3);
	}

	kfree(pair);
	kfree(frame);

	return wrong;
}

#endif /* LEDDISP_DECODER_PROPERTY_H */
