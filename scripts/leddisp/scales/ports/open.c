// SPDX-License-Identifier: GPL-2.0
/* Opens a serial port that nothing else is using */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/major.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "adapter.h"
#include "ports.h"

/* Finds the kernel's name for a tty, whatever link it was reached by. False if it is none. */
static bool find_name(struct port *port, dev_t device)
{
	char name[PATH_MAX];

	port->pty = major(device) == UNIX98_PTY_SLAVE_MAJOR;
	if (port->pty) {
		snprintf(port->name, sizeof(port->name), "pts%u", minor(device));
		return true;
	}

	if (!realpath(formatted("/sys/dev/char/%u:%u", major(device), minor(device)), name) ||
	    !strstr(name, "/tty/"))
		return false;

	snprintf(port->name, sizeof(port->name), "%s", strrchr(name, '/') + 1);

	return true;
}

bool port_identify(struct port *port, const char *path)
{
	struct stat status;

	return !stat(path, &status) && S_ISCHR(status.st_mode) && find_name(port, status.st_rdev);
}

int proc_lookup(const char *path, const char *name)
{
	scoped_file *file = fopen(path, "re");
	size_t len = strlen(name);
	char line[128];

	while (file && fgets(line, sizeof(line), file))
		if (!strncmp(line, name, len) && line[len] == ' ')
			return atoi(line + len);

	return -1;
}

static int refuse_attached(const struct port *port, struct error *error)
{
	char service[NAME_MAX + 1];

	return fail(error,
		    "%s is attached already. Stop whatever holds it: sudo systemctl stop leddisp@%s",
		    port->name, adapter_service(port->path, service) ? service : port->name);
}

/*
 * Returns the process's terminal, or 0, and its name with escapes. Any user can choose that
 * name, with brackets and line ends in it, so only the last bracket of the whole text ends it.
 */
static dev_t process_terminal(const char *pid, char name[ESCAPED(SYSFS_LINE)])
{
	char stat[SYSFS_LINE + 1] = "";
	const char *start, *end;
	unsigned int terminal;

	sysfs_read("/proc", pid, "stat", stat, SYSFS_LINE);
	start = strchr(stat, '(');
	end = strrchr(stat, ')');
	if (!start || !end || sscanf(end, ") %*c %*d %*d %*d %u", &terminal) != 1)
		return 0;

	escape(start + 1, end - start - 1, name);

	return terminal;
}

/* A container numbers its own ptys, so its pts0 is not this one. An ended process has none. */
static bool has_other_ptys(const char *pid, const struct stat *port)
{
	struct stat its;

	if (major(port->st_rdev) != UNIX98_PTY_SLAVE_MAJOR)
		return false;

	return stat(formatted("/proc/%s/root/dev/pts", pid), &its) ? errno != EACCES :
								     its.st_dev != port->st_dev;
}

static int refuse_if_in_use(const struct port *port, const struct stat *status, struct error *error)
{
	const char *name = port->name;
	char process[ESCAPED(SYSFS_LINE)];

	if (proc_lookup("/proc/consoles", name) >= 0)
		return fail(error,
			    "%s is the kernel's console. Take its console= out of cmdline.txt, or use raspi-config (Interface Options, Serial Port), and reboot",
			    name);

	for_each_name(pid, folder_list("/proc"))
		if (process_terminal(pid, process) == status->st_rdev &&
		    !has_other_ptys(pid, status))
			return fail(error,
				    "%s is the terminal of %s (process %s). If that is a getty or a login: sudo systemctl mask --now serial-getty@%s",
				    name, process, pid, name);

	return sysfs_exists(PORTS, name, "protocol") ? refuse_attached(port, error) : 0;
}

int port_open(struct port *port, const char *path, struct error *error)
{
	struct stat status;

	port->path = path;
	if (stat(path, &status))
		return fail_errno(error,
				  "cannot find %s (is it plugged in, or enable_uart=1 in config.txt?)",
				  path);
	if (!S_ISCHR(status.st_mode) || !find_name(port, status.st_rdev))
		return fail(error, "%s is not a serial port", path);
	if (refuse_if_in_use(port, &status, error))
		return -1;

	port->fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (port->fd < 0 && errno == EACCES)
		return fail(error, "no permission to open %s: use sudo", path);
	if (port->fd < 0)
		return fail_errno(error, "cannot open %s", path);

	/* Two readers would each get a part of every frame */
	if (flock(port->fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		return refuse_attached(port, error);

	return 0;
}

int port_open_pty(struct port *port, struct error *error)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);

	if (master < 0 || unlockpt(master) || !ptsname(master))
		return fail_errno(error, "cannot make a pty for the readings");

	return port_open(port, ptsname(master), error) ?: master;
}

int port_open_any(struct port *port, const char *path, struct error *error)
{
	struct stat status;

	*port = (struct port){ .path = "standard input", .mask = 0xff };
	if (!path || !strcmp(path, "-"))
		return 0;
	if (stat(path, &status) || S_ISCHR(status.st_mode))
		return port_open(port, path, error);

	port->path = path;
	port->fd = open(path, O_RDONLY | O_CLOEXEC);

	return port->fd < 0 ? fail_errno(error, "cannot open %s", path) : 0;
}
