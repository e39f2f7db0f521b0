// SPDX-License-Identifier: GPL-2.0
/* Makes a port a decoder, and sets that up */

#include <errno.h>
#include <linux/tty.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "ports.h"

#define LDISCS		"/proc/tty/ldiscs"
#define LDISC_NAME	"n_leddisp"
#define LDISC_DEFAULT	29

static bool discipline_is_taken(int number)
{
	scoped_file *file = fopen(LDISCS, "re");

	for (int listed; file && fscanf(file, "%*s %d", &listed) == 1;)
		if (listed == number)
			return true;

	return false;
}

static int suggest_discipline(struct error *error)
{
	/* Reserved for drivers that Linux does not have, so none can load later and take them */
	static const int spare[] = { N_MASC, N_PROFIBUS_FDL, N_SMSBLOCK };

	for (size_t i = 0; i < ARRAY_SIZE(spare); i++)
		if (!discipline_is_taken(spare[i]))
			return fail(error,
				    "another module has line discipline %d. Give ours a free one: echo options n_leddisp ldisc=%d | sudo tee /etc/modprobe.d/n_leddisp.conf; sudo modprobe n_leddisp",
				    LDISC_DEFAULT, spare[i]);

	return fail(error,
		    "other modules have line discipline %d and the spare ones: unload one of %s",
		    LDISC_DEFAULT, LDISCS);
}

static int set_discipline(int fd, struct error *error)
{
	int number = proc_lookup(LDISCS, LDISC_NAME);

	/* Asking for the usual number loads the module, which may have been given another */
	if (number < 0 && !discipline_is_taken(LDISC_DEFAULT)) {
		number = LDISC_DEFAULT;
		ioctl(fd, TIOCSETD, &number);
		number = proc_lookup(LDISCS, LDISC_NAME);
	}

	if (number < 0 && discipline_is_taken(LDISC_DEFAULT))
		return suggest_discipline(error);
	if (number < 0)
		return fail(error,
			    "the n_leddisp module is not loaded. Try 'sudo modprobe n_leddisp'; if it is missing, see 'dkms status'");

	if (!ioctl(fd, TIOCSETD, &number))
		return 0;
	if (errno == EPERM)
		return fail(error, "no permission to attach a decoder: use sudo");

	return fail_errno(error, "cannot attach the decoder (see 'sudo dmesg')");
}

/* The port's files take bare milliseconds, and 0 or 1. Returns 0, or a negative errno. */
static int write_setting(const char *name, enum setting which, const char *value)
{
	const char *file = setting_info[which].file;
	char digits[16];
	unsigned int ms;
	bool on;

	if (strstr(file, "_ms") && (which != STALE || strcasecmp(value, "auto"))) {
		if (!ms_parse(value, 0, MAX_MS, &ms))
			return -EINVAL;
		sprintf(digits, "%u", ms);
		value = digits;
	} else if (which == PROMPTS || which == STRICT || which == MARKS) {
		if (!truth_parse(value, &on))
			return -EINVAL;
		value = on ? "1" : "0";
	}

	return *value ? -sysfs_put(PORTS, name, file, value) : -EINVAL;
}

static int configure(const char *name, const char **values, struct error *error)
{
	for (int i = 0; i < SETTINGS; i++) {
		/* An empty field is the default: the whole line */
		if (!setting_info[i].file || !values[i] || (i == FIELD && !*values[i]))
			continue;

		errno = -write_setting(name, i, values[i]);
		if (errno == EBUSY)
			return fail(error, "another port holds %s; 'leddisp list' shows which",
				    values[i]);
		if (errno == EINVAL || errno == ERANGE)
			return setting_refuse(i, values[i], error);
		if (errno)
			return fail_errno(error, "cannot set %s", setting_info[i].name);
	}

	if (sysfs_is(PORTS, name, "protocol", "none") && !values[PROTOCOL])
		return fail_usage(error, "name an --instrument, or a --protocol: %s",
				  setting_info[PROTOCOL].choices);

	return 0;
}

static int port_fd;

/* Closing is not enough while another process has the port open */
static void detach(void)
{
	int number = N_TTY;

	ioctl(port_fd, TIOCSETD, &number);
}

int discipline_attach(const struct port *port, const char **values, struct error *error)
{
	port_fd = port->fd;
	atexit(detach);

	return set_discipline(port->fd, error) ?: configure(port->name, values, error);
}
