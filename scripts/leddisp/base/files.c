// SPDX-License-Identifier: GPL-2.0
/* Listing and making folders, and writing files that must outlast a power cut */

#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "base.h"

/* As in <linux/magic.h>, which a build with musl may lack */
#define OVERLAYFS_SUPER_MAGIC	0x794c7630
#define TMPFS_MAGIC		0x01021994

char **names_add(char **names, size_t count, const char *name)
{
	names = must_have(reallocarray(names, count + 2, sizeof(*names)));
	names[count] = must_have(strdup(name));
	names[count + 1] = NULL;

	return names;
}

size_t names_count(char **names)
{
	size_t count = 0;

	while (names && names[count])
		count++;

	return count;
}

void names_free(char ***names)
{
	for (char **name = *names; name && *name; name++)
		free(*name);
	free(*names);
}

static int by_version(const void *a, const void *b)
{
	return strverscmp(*(char * const *)a, *(char * const *)b);
}

DIR *folder_open(int at, const char *folder)
{
	int fd = openat(at, folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	return fd < 0 ? NULL : must_have(fdopendir(fd));
}

char **folder_list_at(int at, const char *folder)
{
	DIR *entries = folder_open(at, folder);
	char **names = NULL;
	size_t count = 0;

	if (!entries)
		return NULL;

	for (const struct dirent *entry; (entry = readdir(entries));)
		if (*entry->d_name != '.')
			names = names_add(names, count++, entry->d_name);
	closedir(entries);
	if (count)
		qsort(names, count, sizeof(*names), by_version);

	return names;
}

char *link_read(const char *path, char target[PATH_MAX])
{
	ssize_t len = readlink(path, target, PATH_MAX - 1);

	target[len < 0 ? 0 : len] = '\0';

	return target;
}

int folder_sync(const char *folder)
{
	scoped_fd fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	/* EINVAL means that the file system has no such step */
	return fd < 0 || (fsync(fd) && errno != EINVAL) ? -1 : 0;
}

int folders_make(const char *path)
{
	for (const char *end = path; *end;) {
		const char *part;

		end = strchrnul(end + 1, '/');
		part = formatted("%.*s", (int)(end - path), path);
		if (!access(part, F_OK))
			continue;
		if (mkdir(part, 0755) ? errno != EEXIST :
		    chmod(part, 0755) || folder_sync(formatted("%s/..", part)))
			return -1;
	}

	return 0;
}

int file_write(int folder, const char *name, const void *bytes, size_t len, mode_t mode,
	       bool durable)
{
	scoped_fd fd = -1;

	unlinkat(folder, name, 0);
	fd = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	if (fd < 0)
		return -1;

	for (ssize_t done; len; bytes += done, len -= done) {
		done = write(fd, bytes, len);
		if (done < 0)
			return -1;
	}

	return fchmod(fd, mode) ?: durable ? fsync(fd) : 0;
}

int file_replace(int folder, const char *draft, const char *name, const void *bytes, size_t len,
		 mode_t mode, bool durable)
{
	int errnum;

	if (!file_write(folder, draft, bytes, len, mode, durable) &&
	    !renameat(folder, draft, folder, name))
		return durable ? fsync(folder) : 0;

	errnum = errno;
	unlinkat(folder, draft, 0);
	errno = errnum;

	return -1;
}

static bool lies_on(const char *path, int type)
{
	struct statfs info;

	return !statfs(path, &info) && (int)info.f_type == type;
}

/* Raspberry Pi OS and Armbian both use Debian's overlayroot, which keeps changes in this tmpfs */
void warn_if_lost_at_boot(const char *folder)
{
	static bool warned;

	if (warned || !lies_on(folder, OVERLAYFS_SUPER_MAGIC) ||
	    !lies_on("/media/root-rw", TMPFS_MAGIC))
		return;

	warnx("this change is lost at the next boot, since %s is on an overlay in memory. %s",
	      folder,
	      "Turn the overlay off in raspi-config or armbian-config, reboot, and do this again");
	warned = true;
}
