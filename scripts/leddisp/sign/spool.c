// SPDX-License-Identifier: GPL-2.0-or-later
/* The two folders of pushed pages, and the careful use of their files */

#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "displays/settings/service.h"
#include "spool.h"

#define LOCK_NS		(2 * NS_PER_S)

/* Room for 128 full displays. A folder that has been flooded must not hold the sign up. */
#define MAX_ENTRIES	8192

static void locate(const char *display, char path[PATH_MAX])
{
	char instance[MAX_INSTANCE];

	snprintf(path, PATH_MAX, PAGES_IN_MEMORY "/%s", service_instance(display, instance));
}

/* Those who may write to the display's @message may use the folder */
static void make_folder(const char *path, const struct stat *message)
{
	mode_t mode = message->st_mode & 0020 ? 0770 : 0700;
	struct stat folder;

	mkdir(path, 0700);
	if (stat(path, &folder) ||
	    (folder.st_gid == message->st_gid && (folder.st_mode & 0777) == mode))
		return;

	/* The one on the disk is also for the other displays, so it is never closed again */
	if (mode == 0770 && !chown(path, -1, message->st_gid))
		chmod(path, mode);
}

void spool_prepare(const char *display, bool whole)
{
	char path[PATH_MAX];
	struct stat message;

	if (stat(formatted(DISPLAYS "/%s/message", display), &message) ||
	    message.st_uid != geteuid())
		return;

	folders_make(PAGES_IN_MEMORY);
	if (whole)
		folders_make(ROOT "/var/lib/leddisp");

	locate(display, path);
	make_folder(path, &message);
	make_folder(PAGES_ON_DISK, &message);
}

int spool_open(struct spool *spool, const char *display, struct error *error)
{
	*spool = (struct spool){ .display = display, .disk = -1 };
	locate(display, spool->folder);
	spool->memory = open(spool->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (spool->memory >= 0) {
		spool->disk = open(PAGES_ON_DISK, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
		return 0;
	}

	if (errno == EACCES)
		return display_error(error, display, "the pages", EACCES);
	if (errno == ENOENT)
		return fail(error,
			    "%s is not set up for pushed pages. Run: sudo leddisp setup -d %s",
			    display, display);

	return fail_errno(error, "cannot open %s", spool->folder);
}

void spool_close(struct spool *spool)
{
	fd_close(&spool->memory);
	fd_close(&spool->disk);
	spool->memory = -1;
	spool->disk = -1;
}

int spool_lock(const struct spool *spool, struct error *error)
{
	int64_t end = now_ns() + LOCK_NS;

	while (flock(spool->memory, LOCK_EX | LOCK_NB)) {
		if (now_ns() > end)
			return fail(error, "another program has kept the pages of %s busy for %s",
				    spool->display, duration_text(LOCK_NS));
		usleep(1000);
	}

	return 0;
}

const char *spool_page_of(const struct spool *spool, const char *file)
{
	size_t len = strlen(spool->display);

	if (strncmp(file, spool->display, len) || file[len] != '.')
		return NULL;

	return is_plain_name(file + len + 1, MAX_PAGE_NAME) ? file + len + 1 : NULL;
}

char **spool_list(const struct spool *spool)
{
	char **names = NULL;
	size_t count = 0;

	for (int on_disk = 0; on_disk <= 1; on_disk++) {
		DIR *folder = folder_open(on_disk ? spool->disk : spool->memory, ".");
		struct dirent *entry;

		for (int i = 0; folder && i < MAX_ENTRIES && (entry = readdir(folder)); i++) {
			const char *name = on_disk ? spool_page_of(spool, entry->d_name) :
						     entry->d_name;

			if (name && is_plain_name(name, MAX_PAGE_NAME))
				names = names_add(names, count++, name);
		}
		if (folder)
			closedir(folder);
	}

	return names;
}

/* Returns the folder, and gives the name of the file in it */
static int find_file(const struct spool *spool, bool on_disk, const char *name, char file[PATH_MAX])
{
	snprintf(file, PATH_MAX, "%s%s%s", on_disk ? spool->display : "", on_disk ? "." : "", name);

	return on_disk ? spool->disk : spool->memory;
}

int spool_read(const struct spool *spool, bool on_disk, const char *name, size_t max,
	       struct bytes *bytes)
{
	char file[PATH_MAX];
	int folder = find_file(spool, on_disk, name, file);
	/* Without O_NONBLOCK, a FIFO or a lease would make this wait */
	scoped_fd fd = openat(folder, file,
			      O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	struct stat status;

	if (folder < 0)
		return -ENOENT;
	if (fd < 0)
		return errno == ELOOP || errno == ENXIO ? -EINVAL : -errno;

	/* A second name would be a link to somebody's file */
	if (fstat(fd, &status) || !S_ISREG(status.st_mode) || status.st_nlink > 1)
		return -EINVAL;
	if ((uintmax_t)status.st_size > max)
		return -EFBIG;
	bytes_resize(bytes, status.st_size);

	return read(fd, bytes->data, bytes->len) == (ssize_t)bytes->len ? 0 : -EIO;
}

int spool_write(const struct spool *spool, bool on_disk, const char *name, const void *bytes,
		size_t len)
{
	char file[PATH_MAX];
	int folder = find_file(spool, on_disk, name, file);
	/* All pages share a draft under the lock, so a power cut leaves one at most */
	const char *draft = formatted(".%s~", *name == '.' ? name : spool->display);

	if (folder < 0)
		return -ENOENT;

	/* The service is another user, and the folder keeps strangers out */
	return file_replace(folder, draft, file, bytes, len, 0644, on_disk) ? -errno : 0;
}

int spool_remove(const struct spool *spool, bool on_disk, const char *name)
{
	char file[PATH_MAX];
	int folder = find_file(spool, on_disk, name, file);
	struct stat unused;

	/* On a read-only disk, unlinkat() would fail even for a file that is not there */
	if (folder < 0 || fstatat(folder, file, &unused, AT_SYMLINK_NOFOLLOW))
		return -ENOENT;

	return unlinkat(folder, file, 0) || (on_disk && fsync(folder)) ? -errno : 0;
}

int spool_ring(const struct spool *spool, const char *name)
{
	unlinkat(spool->memory, name, 0);

	return mknodat(spool->memory, name, S_IFREG | 0600, 0) && errno != EEXIST ? -errno : 0;
}
