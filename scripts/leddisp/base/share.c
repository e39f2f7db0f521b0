// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes a program's texts to its display, and gives way to other programs */

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "share.h"

/* Nothing tells when a claim ends or a display appears, so those are looked for */
#define LOOK_NS		(200 * NS_PER_MS)
#define QUEUE_LOOK_NS	(20 * NS_PER_MS)

/* How long a text or a picture stays that has no claim behind it */
#define UNCLAIMED_MS	5000

/* For this long after we have got the display, its last owner may have a write under way */
#define HANDOVER_NS	(100 * NS_PER_MS)

/* A promise is not renewed for a difference as small as this */
#define SLACK_NS	(300 * NS_PER_MS)

/* Room for a text and all its keys */
#define MAX_REQUEST	(MAX_MESSAGE + 256)

static void forget_text(struct share *share)
{
	*share->text = '\0';
	share->moving = false;
	share->motion = (struct motion){ };
}

static void lose(struct share *share, int64_t look_at)
{
	share->ours = false;
	share->overwritten = false;
	share->look_at = look_at;
	forget_text(share);
}

void share_close(struct share *share)
{
	int *fds[] = { &share->claim.fd, &share->scrolling, &share->transition };

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
		fd_close(fds[i]);
		*fds[i] = -1;
	}
	share->claim.until = 0;
	lose(share, now_ns() + LOOK_NS);
}

/* A program that has just come need not wait for what is lit, but only for the claims ahead */
static int join_line(struct share *share)
{
	int64_t now = now_ns();

	lose(share, now);
	if (claim_take(&share->claim, now + GRACE_NS))
		return -1;
	share->ours = !claim_is_behind(&share->claim, now);
	share->ours_since = now;

	return 0;
}

static int open_files(struct share *share, struct error *error)
{
	const char *file = CLAIM_FILE;

	share->claim.fd = sysfs_open(DISPLAYS, share->folder, file, O_WRONLY);
	if (share->claim.fd >= 0 && !join_line(share)) {
		file = "scrolling";
		share->scrolling = sysfs_open(DISPLAYS, share->folder, file, O_RDONLY);
	}
	if (share->scrolling >= 0)
		return 0;

	display_error(error, share->name, file, errno);
	share_close(share);

	return -1;
}

int share_open(struct share *share, const char *name, const char *layer, enum rank rank,
	       struct error *error)
{
	*share = (struct share){
		.name = name, .claim.rank = rank, .scrolling = -1, .transition = -1, .limit = NEVER,
	};
	snprintf(share->folder, sizeof(share->folder), "%s%s", name, layer);

	return open_files(share, error);
}

void share_requeue(struct share *share)
{
	if (!share_is_away(share) && join_line(share))
		share_close(share);
}

/* Reading the file also makes poll() wait for its next change. Returns false if it has gone. */
static bool read_moving(struct share *share, int64_t now)
{
	char state = '0';

	if (pread(share->scrolling, &state, 1, 0) < 0) {
		share_close(share);
		return false;
	}

	if (share->moving && state == '0') {
		share->motion.busy = false;
		share->motion.rested = now;
	}
	share->moving = *share->text && state == '1';

	return true;
}

static bool still_shows(const struct share *share)
{
	char shown[MAX_MESSAGE + 2];
	size_t len = strlen(share->text);

	return len && sysfs_read(DISPLAYS, share->folder, "message", shown, sizeof(shown)) ==
		      (ssize_t)len + 1 && !memcmp(shown, share->text, len) &&
	       sysfs_is(DISPLAYS, share->folder, "source", share->lasting ? "styled" : "timed");
}

void share_clear(struct share *share)
{
	if (still_shows(share))
		sysfs_put(DISPLAYS, share->folder, "message", "\n");
	forget_text(share);
}

/* The claim goes first, since it is the text's going that wakes the others */
void share_leave(struct share *share)
{
	claim_release(&share->claim);
	share_clear(share);
}

bool share_confirm(struct share *share, int64_t now)
{
	if (share->ours && claim_is_behind(&share->claim, now))
		lose(share, now);

	return share->ours;
}

/* Our text has gone, though no claim is ahead */
static void find_cause(struct share *share, int64_t now, bool was_moving)
{
	bool ran_out = now >= share->claim.until;
	char source[SYSFS_LINE];

	sysfs_line(DISPLAYS, share->folder, "source", source);
	if (was_moving && !ran_out && !strcmp(source, "none") &&
	    (share->passes || sysfs_is(DISPLAYS, share->name, "scroll_mode", "pass"))) {
		share->motion.passed = true;
		return;
	}

	lose(share, now);
	if (now < share->ours_since + HANDOVER_NS &&
	    (!strcmp(source, "timed") || !strcmp(source, "frame")))
		share->ours = true;
	else
		share->overwritten = !ran_out;
}

/* Returns how long to wait before looking again, or 0 if the display is ours */
static int64_t time_to_wait(const struct share *share, int64_t now)
{
	char source[SYSFS_LINE];
	unsigned int age;

	if (share->claim.rank == RANK_QUEUE)
		return claim_is_behind(&share->claim, now) ? QUEUE_LOOK_NS : 0;
	if (claim_is_behind(&share->claim, now))
		return LOOK_NS;

	/* A lasting text has had its time while its program held the claim */
	sysfs_line(DISPLAYS, share->folder, "source", source);
	age = sysfs_number(DISPLAYS, share->folder, "age_ms");
	if (!strcmp(source, "none") || !strcmp(source, "styled") || age >= UNCLAIMED_MS)
		return 0;

	return earlier(LOOK_NS, (UNCLAIMED_MS - age) * NS_PER_MS);
}

bool share_update(struct share *share, int64_t now, bool polled)
{
	bool was_moving = share->moving;
	struct error unused;
	int64_t wait;

	if (share_is_away(share)) {
		if (now < share->look_at || open_files(share, &unused))
			return false;
		share->remade = true;
	}
	if (!polled && (share->ours || now < share->look_at))
		return share->ours;
	if (!read_moving(share, now))
		return false;

	if (share_confirm(share, now) && *share->text && !share->motion.passed &&
	    !still_shows(share))
		find_cause(share, now, was_moving);
	if (share->ours)
		return true;

	wait = time_to_wait(share, now);
	share->look_at = now + wait;
	share->ours = !wait;
	share->ours_since = now;

	return share->ours;
}

/* A program that cannot tell when it is next due promises to be back soon, again and again */
static int64_t promise_for(const struct share *share, int64_t now, int64_t due, bool lit)
{
	/* Pages that show nothing keep out only other pages, so they may sleep for long */
	int64_t most = lit || share->claim.rank > RANK_PAGES ? NS_PER_MINUTE : NS_PER_DAY;
	int64_t next = due == NEVER || due < now ? now : earlier(due, now + most);

	return earlier(next + GRACE_NS, share->limit > now ? share->limit : now + NS_PER_MS);
}

static int ms_until(int64_t deadline, int64_t now)
{
	return (deadline - now + NS_PER_MS - 1) / NS_PER_MS;
}

int64_t share_promise(struct share *share, int64_t now, int64_t due, struct pollfd *fd)
{
	int64_t wanted = promise_for(share, now, share->ours ? due : NEVER, *share->text);
	struct claim *claim = &share->claim;
	int64_t renew_at = claim->until - GRACE_NS / 2;

	*fd = (struct pollfd){ .fd = share->scrolling, .events = POLLPRI };
	if (share_is_away(share))
		return share->look_at;

	if (claim->until > wanted + SLACK_NS ||
	    (claim->until < wanted && renew_at <= (share->ours && due != NEVER ? due : now))) {
		/* If the text has just gone, this fails, and poll() then reports that */
		if (*share->text && !share->lasting && share_confirm(share, now))
			dprintf(claim->fd, "expires_ms=%d\n", ms_until(wanted, now));
		claim_renew(claim, wanted);
		renew_at = wanted - GRACE_NS / 2;
	}

	return earlier(claim->until < share->limit ? renew_at : NEVER,
		       share->ours ? NEVER : share->look_at);
}

bool share_sleep(struct share *share, int64_t deadline, struct pollfd *fds, size_t count)
{
	int64_t now = now_ns(), ns = earlier(deadline, share_promise(share, now, NEVER, fds)) - now;
	struct timespec left = { ns / NS_PER_S, ns % NS_PER_S };
	int ready = ppoll(fds, count, ns > 0 ? &left : &(struct timespec){ }, NULL);

	share_update(share, now_ns(), fds->revents);

	return ready > !!fds->revents;
}

static bool rolls(struct share *share)
{
	char word[sizeof("roll")];

	if (share->transition < 0)
		share->transition = sysfs_open(DISPLAYS, share->name, "transition", O_RDONLY);

	return pread(share->transition, word, sizeof(word), 0) == sizeof(word) &&
	       !memcmp(word, "roll\n", sizeof(word));
}

/* Returns 0, or a positive errno */
static int write_text(struct share *share, const char *text, const struct look *look, int ms,
		      bool fit)
{
	char request[MAX_REQUEST], *at = request;

	if (!look->lasting)
		at += sprintf(at, "expires_ms=%d ", ms);
	if (fit)
		at = stpcpy(at, "fit=1 ");
	if (look->change == CHANGE_CUT || (look->change == CHANGE_WITHIN && !rolls(share)))
		at = stpcpy(at, "transition=none ");
	if (look->font)
		at += sprintf(at, "font=%.64s ", look->font);
	if (look->align)
		at += sprintf(at, "align=%.8s ", look->align);
	if (look->passes && !fit)
		at = stpcpy(at, "scroll_mode=pass scroll_pause_ms=0 ");
	else if (look->pause_ms)
		at += sprintf(at, "scroll_pause_ms=%u ", look->pause_ms);
	if (look->has_bar)
		at += sprintf(at, "bar=%u ", look->bar);
	if (look->wake)
		at = stpcpy(at, "wake=1 ");
	at = stpcpy(stpcpy(stpcpy(at, "text="), text), "\n");

	return write(share->claim.fd, request, at - request) < 0 ? errno : 0;
}

bool share_show(struct share *share, const char *text, const struct look *look, int64_t due)
{
	int64_t now = now_ns(), until = promise_for(share, now, due, true);
	int errnum, ms = ms_until(until, now);
	bool too_long;

	if (!share_confirm(share, now))
		return false;

	errnum = write_text(share, text, look, ms, !look->lasting);
	too_long = errnum == EMSGSIZE;
	if (too_long && look->must_fit)
		return false;
	if (too_long)
		errnum = write_text(share, text, look, ms, false);

	/* A text is worth showing if its font is missing or damaged, or has too long a name */
	if (look->font && (errnum == ENOENT || errnum == EINVAL || errnum == E2BIG)) {
		struct look plain = *look;
		bool shown;

		plain.font = NULL;
		shown = share_show(share, text, &plain, due);
		share->write_errno = errnum;
		share->font_refused = true;
		return shown;
	}

	/* After a bus error the driver keeps the text, and goes on trying by itself */
	claim_renew(&share->claim, until);
	memcpy(share->text, text, strlen(text) + 1);
	share->write_errno = errnum;
	share->font_refused = false;
	share->lasting = look->lasting;
	share->passes = look->passes && too_long;
	share->overwritten = false;
	share->moving = false;
	share->motion = (struct motion){ .too_long = too_long, .rested = now };
	if (!read_moving(share, now))
		return false;

	/* A digit that is still rolling need not hold up the next */
	share->motion.busy = share->moving && (too_long || look->change == CHANGE_ENTER);

	return true;
}

bool share_may_narrow(const struct share *share)
{
	char font[SYSFS_LINE];

	return *sysfs_line(DISPLAYS, share->name, "font", font) && !strstr(font, "narrow");
}
