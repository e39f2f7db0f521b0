// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes the service's settings, and starts it */

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "displays/settings/service.h"
#include "folder.h"

#define GROUP	"leddisp-serve"
#define DRAFT	".draft"

static int folder = -1;

static int fail_folder(struct error *error, const char *name)
{
	if (errno == EACCES || errno == EPERM)
		return fail(error, "only root can use %s: use sudo", SERVE_FOLDER);

	return fail_errno(error, "cannot change %s/%s", SERVE_FOLDER, name);
}

/* With the set-group-ID bit, the service can read a certificate that is copied here too */
int folder_lock(struct error *error)
{
	const struct group *group;
	int fd;

	if (folder >= 0)
		return 0;

	group = getgrnam(GROUP);
	mkdir(ROOT "/etc/leddisp", 0755);
	if (mkdir(SERVE_FOLDER, 0700) && errno != EEXIST)
		return fail_folder(error, "");
	fd = open(SERVE_FOLDER, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0 || (group && !geteuid() && fchown(fd, 0, group->gr_gid)) || fchmod(fd, 02750) ||
	    flock(fd, LOCK_EX)) {
		fd_close(&fd);
		return fail_folder(error, "");
	}
	folder = fd;

	return 0;
}

int folder_write(const char *name, const char *text, struct error *error)
{
	if (folder_lock(error))
		return -1;
	if (file_replace(folder, DRAFT, name, text, strlen(text), 0640, true))
		return fail_folder(error, name);
	warn_if_lost_at_boot(SERVE_FOLDER);

	return 0;
}

int folder_remove(const char *name, struct error *error)
{
	if (folder_lock(error))
		return -1;
	if ((unlinkat(folder, name, 0) && errno != ENOENT) || fsync(folder))
		return fail_folder(error, name);
	warn_if_lost_at_boot(SERVE_FOLDER);

	return 0;
}

int folder_start_service(struct error *error)
{
	if (has_systemd())
		return service_start_unit("leddisp-serve.service", error);
	warnx("there is no systemd here, so keep 'leddisp serve' running in some other way");

	return 0;
}
