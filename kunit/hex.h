/* SPDX-License-Identifier: GPL-2.0 */
/* Frames as text, so that tables and failures read like the manuals */
#ifndef LEDDISP_TEST_HEX_H
#define LEDDISP_TEST_HEX_H

#include <kunit/test.h>

/* A string literal, which a NUL within does not end */
struct bytes {
	const char *start;
	size_t len;
};

#define BYTES(literal)	((struct bytes){ literal, sizeof(literal) - 1 })

static inline struct bytes bytes_of(const char *string)
{
	return (struct bytes){ string, strlen(string) };
}

#define EXPECT_HEX(test, bytes, count, expected)				\
do {										\
	char hex[3 * 64];							\
										\
	snprintf(hex, sizeof(hex), "%*ph", (int)(count), bytes);		\
	KUNIT_EXPECT_STREQ(test, hex, expected);				\
} while (0)

#endif /* LEDDISP_TEST_HEX_H */
