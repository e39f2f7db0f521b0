/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the clocks for a sign */
#ifndef MOMENT_H
#define MOMENT_H

#include "base/wall.h"
#include "times.h"

/* It reads the time zone each minute too, and may wait for systemd's answer */
struct moment moment_now(void);

/* The same for a program that only measures time: it never waits, and the time is never known */
struct moment moment_steady(void);

/* Tells the user, once, why the local time is not known. Returns when to look again. */
int64_t wall_await(const struct moment *now);

#endif /* MOMENT_H */
