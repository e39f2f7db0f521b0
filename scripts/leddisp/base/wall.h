/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Whether the wall clock has the true time.
 *
 * A board without a battery does not start in 1970: its boot restores the time that was last
 * saved on the disk, which looks right and is not. So the time is known only if, since the boot,
 * it was synchronised, someone has set it, or a real-time clock has agreed with it.
 */
#ifndef WALL_H
#define WALL_H

#include <time.h>

#include "base.h"

/* A clock that counts from 1970 is wrong, whatever else is true */
static inline bool wall_is_plausible(int64_t at_boot)
{
	return at_boot > NS_PER_MINUTE;
}

/*
 * wall.c: it may wait for systemd's answer, and stays true once it is. Read the clock after this,
 * so that a time from before a step is never taken as known, and check that it is plausible.
 */
bool wall_is_known(void);

/* Whether a real-time clock can be read */
bool wall_has_rtc(void);

/* wall-boot.c: when the board booted, by the wall clock. Only a step changes that, and no slew. */
int64_t wall_at_boot(void);

/* The kernel's name for this boot; empty without /proc */
const char *boot_id(void);

/* Whether the wall clock has been stepped by anything other than the boot itself */
bool wall_was_stepped(void);

#endif /* WALL_H */
