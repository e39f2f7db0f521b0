// SPDX-License-Identifier: GPL-2.0-or-later
/* Weighs the evidence that the wall clock is right, and remembers it until the next boot */

#include <stdlib.h>
#include <sys/stat.h>
#include <sys/timex.h>
#include <unistd.h>

#include "wall.h"

/* A file in this folder, named after the boot, says that the time is known */
#define KNOWN		ROOT "/run/leddisp/time-known"

#define RTCS		ROOT "/sys/class/rtc"

/* 2025-01-01. A real-time clock that has lost its power starts in some year up to 2021. */
#define RTC_FIRST_NS	(1735689600 * NS_PER_S)

/* The kernel's bound on the clock's error while nothing synchronises it, in microseconds */
#define NO_BOUND_US	16000000

/*
 * STA_UNSYNC is no test, since chrony and timesyncd also set it to spare the real-time clock.
 * chrony's self-test makes the bound 0 for an instant. A true bound grows each second.
 * It lapses after nine hours without a server, which timesyncd's file does not.
 */
static bool is_synchronised(void)
{
	struct timex state = { };

	return !access(ROOT "/run/systemd/timesync/synchronized", F_OK) ||
	       (adjtimex(&state) >= 0 && state.maxerror > 0 && state.maxerror < NO_BOUND_US);
}

/* How far the nearest real-time clock is from the wall clock, or NEVER if none can be read */
static int64_t rtc_distance(void)
{
	int64_t distance = NEVER;

	for_each_name(rtc, folder_list(RTCS)) {
		char line[SYSFS_LINE];
		int64_t seconds = atoll(sysfs_line(RTCS, rtc, "since_epoch", line));

		if (seconds > 0 && seconds < NEVER / NS_PER_S)
			distance = earlier(distance,
					   llabs(seconds * NS_PER_S - clock_read(CLOCK_REALTIME)));
	}

	return distance;
}

bool wall_has_rtc(void)
{
	return rtc_distance() != NEVER;
}

static bool has_evidence(void)
{
	/* It counts whole seconds, and two crystals drift apart by up to 100 parts in a million */
	int64_t leeway = earlier(3 * NS_PER_S + clock_read(CLOCK_BOOTTIME) / 10000, NS_PER_MINUTE);

	if (is_synchronised())
		return true;

	/* The kernel sets the wall clock from a real-time clock, even from one without a battery */
	if (clock_read(CLOCK_REALTIME) < RTC_FIRST_NS)
		return rtc_distance() > NS_PER_HOUR && wall_was_stepped();

	return rtc_distance() <= leeway || wall_was_stepped();
}

static bool is_known(void)
{
	/* On a small system, /run may outlive a boot */
	const char *path = formatted(KNOWN "/%s", boot_id());

	if (*boot_id() && !access(path, F_OK))
		return true;
	if (!has_evidence())
		return false;

	/* Only root can make the folder. udev makes it too, and opens it to the group. */
	folders_make(KNOWN);
	mknod(path, S_IFREG | 0644, 0);

	return true;
}

bool wall_is_known(void)
{
	static bool known;

	known = known || (wall_is_plausible(wall_at_boot()) && is_known());

	return known;
}
