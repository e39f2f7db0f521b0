// SPDX-License-Identifier: GPL-2.0
/* Reads the clocks for a sign, and says why the time is not known */

#include "moment.h"

/* A synchronisation that only slews the clock wakes no program, so it must be looked for */
#define LOOK_NS		(500 * NS_PER_MS)

#define NOT_KNOWN	"the time is not known: it has not been set or synchronised since the boot"
#define NOT_CONFIRMED	", and the real-time clock does not confirm it"
#define CURE		"Connect the network, or run: sudo date -s 'YYYY-MM-DD HH:MM'"
#define ZONE_CURE	"'timedatectl list-timezones' has the names, such as Asia/Tokyo"

struct moment moment_steady(void)
{
	struct moment now = { .wall = clock_read(CLOCK_REALTIME) };

	now.steady = now_ns();

	return now;
}

struct moment moment_now(void)
{
	static const char *zone_fault;
	static int64_t zone_minute = -1;
	bool known = wall_is_known();
	struct moment now = moment_steady();

	now.wall_is_set = known && wall_is_plausible(now.wall - now.steady);
	if (zone_fault || zone_minute != now.wall / NS_PER_MINUTE)
		zone_fault = timezone_load();
	zone_minute = now.wall / NS_PER_MINUTE;
	now.zone_fault = zone_fault;

	return now;
}

int64_t wall_await(const struct moment *now)
{
	static bool told_of_time, told_of_zone;

	if (!now->wall_is_set && !told_of_time)
		warnx(NOT_KNOWN "%s. " CURE, wall_has_rtc() ? NOT_CONFIRMED : "");
	if (now->zone_fault && !told_of_zone)
		warnx("the time zone is not known: %s. " ZONE_CURE, now->zone_fault);
	told_of_time |= !now->wall_is_set;
	told_of_zone |= !!now->zone_fault;

	return now->steady + LOOK_NS;
}
