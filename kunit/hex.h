/* SPDX-License-Identifier: GPL-2.0 */
/* Frames as text, so that tables and failures read like the manuals */
#ifndef LEDDISP_TEST_HEX_H
#define LEDDISP_TEST_HEX_H

#include <kunit/test.h>

/* A string literal and its length, which a NUL within does not end */
#define BYTES(literal)	literal, sizeof(literal) - 1

#define EXPECT_HEX(test, bytes, count, expected)				\
do {										\
	char hex[3 * 64];							\
										\
	snprintf(hex, sizeof(hex), "%*ph", (int)(count), bytes);		\
	KUNIT_EXPECT_STREQ(test, hex, expected);				\
} while (0)

#endif /* LEDDISP_TEST_HEX_H */
