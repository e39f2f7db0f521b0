// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tells a time that someone has set from one that the boot has restored.
 *
 * To the kernel both are the same step. But systemd notes by both clocks when each of its units
 * started and ended. That tells, at any later time, where the boot has left the wall clock.
 */

#include <stdlib.h>
#include <string.h>

#include "wall.h"

/* A smaller difference may be only the delay between the readings of two clocks */
#define SMALLEST_STEP_NS	(100 * NS_PER_MS)

/*
 * systemd, timesyncd and Debian 12's fake-hwclock restore the time before sysinit.target.
 * Debian 13's runs again for each unit that is started until then, and so may end later.
 */
#define ASK_SYSTEMD	SYSTEMCTL " show --timestamp=us+utc --property=ActiveState," \
			"ActiveEnterTimestamp,ActiveEnterTimestampMonotonic," \
			"InactiveEnterTimestamp,InactiveEnterTimestampMonotonic " \
			"sysinit.target fake-hwclock-load.service 2>/dev/null"

#define UTC_FORMAT	"%Y-%m-%d %H:%M:%S"

enum verdict { UNSURE, RESTORED, STEPPED };

int64_t wall_at_boot(void)
{
	return clock_read(CLOCK_REALTIME) - clock_read(CLOCK_BOOTTIME);
}

const char *boot_id(void)
{
	static char id[SYSFS_LINE];

	return *id ? id : sysfs_line("/proc/sys/kernel", "random", "boot_id", id);
}

static bool is_same(int64_t a, int64_t b)
{
	return llabs(a - b) < SMALLEST_STEP_NS;
}

/* Reads "Thu 2026-12-24 18:30:00.123456 UTC". Returns nanoseconds, or 0. */
static int64_t timestamp_parse(const char *text)
{
	struct tm time = { };
	const char *rest = strptime(text + strcspn(text, " "), " " UTC_FORMAT ".", &time);

	return rest ? timegm(&time) * NS_PER_S + atoll(rest) * 1000 : 0;
}

static enum verdict ask_systemd(int64_t boot)
{
	FILE *answer = popen(ASK_SYSTEMD, "re");
	bool started = false, restoring = false;
	enum verdict verdict = UNSURE;
	char line[SYSFS_LINE];
	int64_t wall = 0;

	if (!answer)
		return UNSURE;

	/* Each time by the wall clock is followed by the same in microseconds since the boot */
	while (fgets(line, sizeof(line), answer)) {
		const char *value = line + strcspn(line, "=") + !!strchr(line, '=');

		started |= !strcmp(line, "ActiveState=active\n");
		restoring |= !strcmp(line, "ActiveState=activating\n");
		if (wall && verdict != RESTORED)
			verdict = is_same(boot, wall - atoll(value) * 1000) ? RESTORED : STEPPED;
		wall = timestamp_parse(value);
	}

	if (pclose(answer))
		return UNSURE;

	return started && !restoring ? verdict : RESTORED;
}

/* Without systemd, the time may be fake-hwclock's if this boot has passed through what it saved */
static enum verdict ask_fake_hwclock(int64_t boot)
{
	char line[SYSFS_LINE];
	struct tm time = { };
	int64_t saved;

	if (!strptime(sysfs_line(ROOT, "etc", "fake-hwclock.data", line), UTC_FORMAT, &time))
		return STEPPED;
	saved = timegm(&time) * NS_PER_S;

	return saved >= boot && saved <= clock_read(CLOCK_REALTIME) ? UNSURE : STEPPED;
}

bool wall_was_stepped(void)
{
	static int64_t judged;
	int64_t boot = wall_at_boot();
	enum verdict verdict;

	if (is_same(boot, judged))
		return false;

	verdict = has_systemd() ? ask_systemd(boot) : ask_fake_hwclock(boot);
	if (!is_same(boot, wall_at_boot()))
		return false;

	/* With no other witness, a step counts only if this program has seen the clock before it */
	if (verdict == STEPPED || (verdict == UNSURE && judged))
		return true;
	judged = boot;

	return false;
}
