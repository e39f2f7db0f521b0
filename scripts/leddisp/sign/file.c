// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads a page's file once, in its worker.
 *
 * Whoever can change where the path leads must not see a file on the sign that they could not
 * read. So the path is followed one name at a time, with a note of who could have chosen it.
 */

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/bytes.h"
#include "source.h"

/* "echo 21.5 > file" empties the file first, so an empty one gets a second look after this */
#define REWRITE_US	50000

/* As many as the kernel follows */
#define MAX_LINKS	40

/* In the place of a user or a group: nothing is known of it */
#define ANY		((id_t)-1)

/* The rights of other users in a mode. Those of the group lie three bits higher. */
enum right { SEARCH = 01, WRITE = 02, READ = 04 };

struct walk {
	int at;			/* The folder or the file that has been reached, as O_PATH */
	struct stat status;	/* Of @at */
	int links;		/* How many have been followed */
	bool chosen;		/* Another user could have chosen the way here */
	id_t user, group;	/* What is known of that user */
	bool refused;
};

static bool is_trusted(uid_t user)
{
	return !user || user == geteuid();
}

static void note_chooser(struct walk *walk, id_t user, id_t group)
{
	walk->user = walk->chosen && walk->user != user ? ANY : user;
	walk->group = walk->chosen && walk->group != group ? ANY : group;
	walk->chosen = true;
}

/* Notes who else could have made, linked or moved @entry into the folder that has been reached */
static void note_entry(struct walk *walk, const struct stat *entry)
{
	const struct stat *folder = &walk->status;
	bool one_name = S_ISDIR(entry->st_mode) || entry->st_nlink == 1;
	bool guarded = one_name && folder->st_mode & S_ISVTX;
	id_t owner = is_trusted(folder->st_uid) ? ANY : folder->st_uid;

	if (S_ISLNK(entry->st_mode) && !is_trusted(entry->st_uid))
		note_chooser(walk, entry->st_uid, ANY);
	else if (folder->st_mode & WRITE && !guarded)
		note_chooser(walk, ANY, ANY);
	else if (folder->st_mode & WRITE << 3 && !guarded &&
		 !(one_name && folder->st_gid == getegid() && owner == ANY))
		note_chooser(walk, owner, folder->st_gid);
	else if (owner != ANY)
		note_chooser(walk, owner, ANY);
}

/* Refuses the walk unless its chooser has the @right to what it has reached */
static void demand(struct walk *walk, enum right right)
{
	const struct stat *status = &walk->status;

	if (walk->chosen && status->st_uid != walk->user &&
	    !(status->st_mode & (status->st_gid == walk->group ? right << 3 : right)))
		walk->refused = true;
}

static bool is_on(int fd, unsigned int magic)
{
	struct statfs system;

	return !fstatfs(fd, &system) && (unsigned int)system.f_type == magic;
}

/* Opens only a handle: just to open a device can have effects, and a FIFO would never answer */
static int open_entry(int folder, const char *name, int flags, struct stat *status)
{
	/* O_DIRECTORY lets an automounter do its work */
	int fd = openat(folder, name, O_PATH | O_CLOEXEC | O_DIRECTORY | flags);

	if (fd < 0 && errno == ENOTDIR)
		fd = openat(folder, name, O_PATH | O_CLOEXEC | flags);
	if (fd >= 0)
		fstat(fd, status);

	return fd;
}

static void move_to(struct walk *walk, int fd, const struct stat *status)
{
	fd_close(&walk->at);
	walk->at = fd;
	walk->status = *status;
}

/* Follows @path from the folder that has been reached. Returns an errno if a call fails. */
static int follow(struct walk *walk, char *path)
{
	struct stat status = { };
	char *name;

	if (*path == '/')
		move_to(walk, open_entry(AT_FDCWD, "/", 0, &status), &status);

	while ((name = strsep(&path, "/"))) {
		char target[PATH_MAX] = "";
		int fd, failure;

		if (!*name)
			continue;

		demand(walk, SEARCH);
		if (walk->refused)
			return 0;

		/* Only the kernel can follow the links in /proc, and it alone makes them */
		fd = open_entry(walk->at, name,
				!walk->chosen && is_on(walk->at, PROC_SUPER_MAGIC) ? 0 : O_NOFOLLOW,
				&status);
		if (fd < 0)
			return errno;
		note_entry(walk, &status);
		if (!S_ISLNK(status.st_mode)) {
			move_to(walk, fd, &status);
			continue;
		}

		failure = readlinkat(fd, "", target, sizeof(target) - 1) < 0 ? errno : 0;
		close(fd);
		if (!failure)
			failure = ++walk->links > MAX_LINKS ? ELOOP : follow(walk, target);
		if (failure)
			return failure;
	}

	return 0;
}

/* Reads the file that has been reached, once or up to its end. Returns the length, or -1. */
static ssize_t read_start(struct walk *walk, const char *handle, bool whole, uint8_t *bytes,
			  size_t size)
{
	scoped_fd fd = open(handle, O_RDONLY | O_CLOEXEC);
	ssize_t len = 0, more;

	if (fd < 0)
		return -1;
	do {
		more = read(fd, bytes + len, size - len);
		len += more;
	} while (whole && more > 0);
	fstat(fd, &walk->status);

	return more < 0 ? -1 : len;
}

/* A file is read each second, and to search JSON takes a process. So the last result is kept. */
static void take_bytes(const struct page *page, int socket, const uint8_t *bytes, size_t len,
		       struct answer *answer)
{
	static struct answer last;
	static struct bytes seen;

	if (*last.value.text && len == seen.len && !memcmp(bytes, seen.data, len)) {
		*answer = last;
		return;
	}

	answer_fill(answer, page, socket, bytes, len);
	if (page->json && *answer->value.text) {
		bytes_resize(&seen, len);
		memcpy(seen.data, bytes, len);
		last = *answer;
	}
}

/* Returns an errno if a call fails */
static int read_reached(struct walk *walk, const struct page *page, int socket,
			struct answer *answer)
{
	const struct stat *status = &walk->status;
	const char *handle = formatted("/proc/self/fd/%d", walk->at);
	size_t size = page->json ? MAX_DOCUMENT + 1 : 4 * MAX_VALUE;
	static uint8_t *bytes;
	char path[PATH_MAX];
	ssize_t len;

	if (!*link_read(handle, path))
		return errno;

	/* The files of a process tell more to its own user than their modes say */
	demand(walk, READ);
	walk->refused |= walk->chosen && !fnmatch("/proc/[0-9]*", path, 0);
	if (walk->refused)
		return 0;

	/* A worker serves one page, and keeps this until it ends */
	bytes = bytes ?: must_have(malloc(size));
	len = read_start(walk, handle, page->json, bytes, size);
	if (!len && time(NULL) - status->st_mtime <= 1) {
		usleep(REWRITE_US);
		len = read_start(walk, handle, page->json, bytes, size);
	}
	if (len < 0)
		return errno;

	take_bytes(page, socket, bytes, len, answer);
	answer->value.modified = status->st_mtim.tv_sec * NS_PER_S + status->st_mtim.tv_nsec;
	answer->value.live = !fnmatch("/sys/*", path, 0) || !fnmatch("/proc/*", path, 0);

	/* A file that was unpacked, as from an initramfs, has kept the time of its original */
	answer->of_this_boot = llabs(status->st_ctime - status->st_mtime) <= 1 &&
			       (is_on(walk->at, TMPFS_MAGIC) || is_on(walk->at, RAMFS_MAGIC));

	return 0;
}

void file_read(const struct page *page, int socket, struct answer *answer)
{
	scoped_char *path = must_have(strdup(page->line.value));
	struct walk walk = { .at = -1 };
	int failure = follow(&walk, path);

	if (!failure && S_ISREG(walk.status.st_mode))
		failure = read_reached(&walk, page, socket, answer);

	if (walk.refused)
		answer_fail(answer,
			    "another user can choose where this path leads, and may not read that file");
	else if (failure)
		answer_fail(answer, "cannot read the file: %s", strerror(failure));
	else if (!S_ISREG(walk.status.st_mode))
		answer_fail(answer, "that is not a regular file");

	fd_close(&walk.at);
}
