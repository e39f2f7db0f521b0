/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Lengths of time, dates and times of day. These functions read no clock. */
#ifndef TIMES_H
#define TIMES_H

#include <time.h>

#include "base/base.h"

/* One reading of the system's clocks, in nanoseconds */
struct moment {
	int64_t steady;		/* The monotonic clock, on which all deadlines are */
	int64_t wall;		/* Since 1970; anybody may set it, forwards or back */
	bool wall_is_set;	/* The time is known; see base/wall.h */
	const char *zone_fault;	/* Why the system's time zone is not known, or NULL */
};

/* Whether the date and the time of day are known in a @zone, which is NULL for the system's */
static inline bool local_time_is_known(const struct moment *now, const char *zone)
{
	return now->wall_is_set && (zone || !now->zone_fault);
}

/* A daily span of time, in minutes after local midnight. It may go on across midnight. */
struct span {
	int start, end;
};

#define MAX_SPANS	8

/* The times of the week at which a page shows */
struct week {
	unsigned int days;	/* Bit 0 is Sunday; 0 stands for every day */
	struct span hours[MAX_SPANS];
	size_t span_count;	/* 0 stands for the whole day */
};

/* A local date, with a time of day that may be midnight */
struct date {
	struct tm tm;
	bool yearly;		/* It has no year, and comes again in each */
};

/* durations.c: the ways to show a timer's value, from the fullest to the shortest */
enum timer_form {
	FORM_TENTHS,		/* 05:07.3 */
	FORM_SHORT_TENTHS,	/* 5:07.3, and 07.3 in the first minute */
	FORM_SECONDS,		/* 05:07, or 1:30:07 */
	FORM_NO_HOURS,		/* 90:07; from 100 minutes on as FORM_MINUTES */
	FORM_MINUTES,		/* 1h30; under an hour 5:07, and 07 in the first minute */
	FORM_LARGEST,		/* 1h, 5m or 7 */
};

#define TIMER_TEXT	32

void timer_text(int64_t tenths, enum timer_form form, char text[TIMER_TEXT]);

/* calendar.c: all of these are in the local time zone. A night is written 22:00-07:00. */
bool night_parse(const char *text, struct span *night);
bool is_night(const struct span *night, const struct moment *now);

/* These accept Mon-Fri or Sat,Sun; and 06:30-08:00, or several such with commas */
bool days_parse(const char *text, struct week *week);
bool hours_parse(const char *text, struct week *week);

enum week_part { WEEK_INSIDE, WEEK_OTHER_DAY, WEEK_OTHER_HOUR };

/* Hours that cross midnight belong to the day on which they begin */
enum week_part week_part(const struct week *week, const struct moment *now);

/* A deadline before which that stays as it is */
int64_t week_next(const struct week *week, const struct moment *now);

/* The deadline at which the wall clock's next minute begins */
int64_t next_minute(const struct moment *now);

/* A deadline before which the date stays as it is */
int64_t next_day(const struct moment *now);

/* Accepts 2027-01-01, 2027-01-01 18:30 and 2027-01-01 18:30:15, each also without the year */
bool date_parse(const char *text, struct date *date);

/* How far off a date is. Each count is negative once it has passed. */
struct distance {
	int64_t ns;
	int days;		/* On the calendar: tomorrow is 1, whatever the time of day */
};

/* A yearly date goes on to the next year when it passes, or with @all_day when its day ends */
struct distance date_distance(const struct date *date, bool all_day, const struct moment *now);

/* timezone.c: takes up the system's time zone. Returns why that cannot be read, or NULL. */
const char *timezone_load(void);

/* Refuses a name that is not in the system's table of time zones */
int timezone_check(const char *name, struct error *error);

/* Makes that zone the local one, until timezone_leave(). Both do nothing for NULL. */
void timezone_enter(const char *name);
void timezone_leave(const char *name);

/* time-format.c: refuses a format of strftime() that has an unknown conversion, or none */
int time_format_check(const char *format, struct error *error);

#define MAX_TIME_TEXT	1000

enum time_style {
	TIME_NO_SECONDS = 1,	/* Leave out the seconds that follow the minutes */
	TIME_BLINKED = 2,	/* Hide the colons, and the dots before minutes and seconds */
};

/* As strftime() in the user's language. @style is a set of those. Too long a text is left empty. */
bool time_format(const char *format, unsigned int style, const struct tm *time,
		 char text[MAX_TIME_TEXT + 1]);

#endif /* TIMES_H */
