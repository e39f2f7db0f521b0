/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a property on seeded inputs */
#ifndef LEDDISP_TEST_SEEDED_H
#define LEDDISP_TEST_SEEDED_H

#include <kunit/test.h>
#include <linux/prandom.h>

/* The first three bytes are anything; most of the others come from @alphabet */
static inline void check_seeded(struct kunit *test, const char *(*property)(const u8 *, size_t),
				const char *alphabet, unsigned int seeds)
{
	struct rnd_state dice;
	u8 data[160];

	for (unsigned int seed = 0; seed < seeds; seed++) {
		const char *wrong;
		size_t len;

		prandom_seed_state(&dice, seed);
		len = prandom_u32_state(&dice) % sizeof(data);
		prandom_bytes_state(&dice, data, len);
		for (size_t i = 3; i < len; i++)
			if (prandom_u32_state(&dice) % 8)
				data[i] = alphabet[data[i] % strlen(alphabet)];

		wrong = property(data, len);
		KUNIT_ASSERT_FALSE_MSG(test, wrong, "seed %u: %s", seed, wrong);
	}
}

#endif /* LEDDISP_TEST_SEEDED_H */
