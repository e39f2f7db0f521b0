// SPDX-License-Identifier: GPL-2.0
/* leddisp attach */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/major.h>
#include <linux/tty.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "settings.h"
#include "tool.h"

#define LDISC_NAME	"n_leddisp"
#define LDISC_DEFAULT	29

static _Noreturn void bad_value(enum setting which, const char *value)
{
	errx(1, "%s '%s' will not do: it must be %s", setting_info[which].name, value,
	     setting_info[which].choices);
}

static speed_t parse_speed(const char *text)
{
	static const struct {
		const char *text;
		speed_t speed;
	} speeds[] = {
		{ "300", B300 }, { "600", B600 }, { "1200", B1200 }, { "2400", B2400 },
		{ "4800", B4800 }, { "9600", B9600 }, { "19200", B19200 }, { "38400", B38400 },
		{ "57600", B57600 }, { "115200", B115200 }, { "230400", B230400 },
		{ "460800", B460800 }, { "921600", B921600 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++)
		if (!strcmp(text, speeds[i].text))
			return speeds[i].speed;

	bad_value(SPEED, text);
}

/* The kernel's name for a tty, whatever link it was reached by */
static const char *port_name(const char *path, dev_t device)
{
	static char name[PATH_MAX];
	char link[64];

	if (major(device) == UNIX98_PTY_SLAVE_MAJOR) {
		snprintf(name, sizeof(name), "pts%u", minor(device));
		return name;
	}

	snprintf(link, sizeof(link), "/sys/dev/char/%u:%u", major(device), minor(device));
	if (!realpath(link, name) || !strstr(name, "/tty/"))
		errx(1, "%s is not a serial port", path);

	return strrchr(name, '/') + 1;
}

/* The number that follows @name in a table of /proc, 0 if none does, or -1 if it is not there */
static int proc_lookup(const char *path, const char *name)
{
	FILE *file = fopen(path, "re");
	size_t len = strlen(name);
	char line[128];
	int number = -1;

	while (file && fgets(line, sizeof(line), file))
		if (!strncmp(line, name, len) && line[len] == ' ')
			number = atoi(line + len);
	if (file)
		fclose(file);

	return number;
}

static void refuse_if_in_use(const char *name, dev_t device)
{
	struct dirent **entries;
	int count = sysfs_list("/proc", &entries);

	if (proc_lookup("/proc/consoles", name) >= 0)
		errx(1,
		     "%s is the kernel's console. Take its console= out of cmdline.txt, or use raspi-config (Interface Options, Serial Port), and reboot",
		     name);

	for (int i = 0; i < count; i++) {
		const char *pid = entries[i]->d_name;
		const char *rest = strrchr(sysfs_text("/proc", pid, "stat"), ')');
		unsigned int terminal;

		if (rest && sscanf(rest, ") %*c %*d %*d %*d %u", &terminal) == 1 &&
		    terminal == device)
			errx(1,
			     "%s is the terminal of %s (process %s). If that is a getty or a login: sudo systemctl mask --now serial-getty@%s",
			     name, sysfs_text("/proc", pid, "comm"), pid, name);
	}

	if (*sysfs_text(PORTS, name, "protocol"))
		errx(1,
		     "%s is attached already. Stop whatever holds it: sudo systemctl stop leddisp@%s",
		     name, name);
}

static void set_line(int fd, const char *path, speed_t speed)
{
	struct termios line;

	if (tcgetattr(fd, &line))
		err(1, "%s is not a serial port", path);

	cfmakeraw(&line);
	cfsetspeed(&line, speed);
	line.c_iflag &= ~IXOFF;
	line.c_cflag &= ~(CSTOPB | CRTSCTS);
	line.c_cflag |= CREAD | CLOCAL;
	if (tcsetattr(fd, TCSAFLUSH, &line) || tcgetattr(fd, &line) || cfgetospeed(&line) != speed)
		errx(1, "%s cannot run at that speed", path);
}

static void set_discipline(int fd)
{
	int number = proc_lookup("/proc/tty/ldiscs", LDISC_NAME);
	int error;

	/* Asking for the usual number loads the module, which may have been given another */
	if (number < 0) {
		number = LDISC_DEFAULT;
		error = ioctl(fd, TIOCSETD, &number) ? errno : 0;
		number = proc_lookup("/proc/tty/ldiscs", LDISC_NAME);
		if (number < 0 && !error)
			errx(1,
			     "another module has line discipline %u. Give ours a free one: sudo modprobe n_leddisp ldisc=30",
			     LDISC_DEFAULT);
		if (number < 0)
			errx(1,
			     "the n_leddisp module is not loaded. Try 'sudo modprobe n_leddisp'; if it is missing, see 'dkms status'");
	}

	if (!ioctl(fd, TIOCSETD, &number))
		return;
	if (errno == EPERM)
		errx(1, "no permission to attach a decoder: use sudo");
	err(1, "cannot attach the decoder (see 'sudo dmesg')");
}

static void configure(const char *name, const char **values)
{
	for (int i = 0; i < SETTINGS; i++) {
		const char *file = setting_info[i].file;
		int error;

		if (!file || !values[i])
			continue;

		error = *values[i] ? sysfs_write(PORTS, name, file, values[i], strlen(values[i])) :
				     EINVAL;
		if (error == EBUSY)
			errx(1, "another port holds %s; 'leddisp list' shows which", values[i]);
		if (error == EINVAL || error == ERANGE)
			bad_value(i, values[i]);
		if (error)
			errx(1, "cannot set %s: %s", setting_info[i].name, strerror(error));
	}

	if (!strcmp(sysfs_text(PORTS, name, "protocol"), "none") && !values[PROTOCOL])
		errx(EXIT_USAGE, "name a --protocol: %s", setting_info[PROTOCOL].choices);
}

static int open_port(const char *path, const char **name)
{
	struct stat status;
	int fd;

	if (stat(path, &status))
		err(1, "cannot find %s (is it plugged in, or enable_uart=1 in config.txt?)", path);
	if (!S_ISCHR(status.st_mode))
		errx(1, "%s is not a serial port", path);

	*name = port_name(path, status.st_rdev);
	refuse_if_in_use(*name, status.st_rdev);

	fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0 && errno == EACCES)
		errx(1, "no permission to open %s: use sudo", path);
	if (fd < 0)
		err(1, "cannot open %s", path);

	return fd;
}

static int port_fd;

/* Closing is not enough while another process has the port open */
static void detach(void)
{
	int number = N_TTY;

	ioctl(port_fd, TIOCSETD, &number);
}

static void on_signal(int number)
{
	(void)number;
}

/* They are held back until ppoll() lets them in with the mask in @waiting */
static void catch_signals(sigset_t *waiting)
{
	static const int numbers[] = { SIGHUP, SIGINT, SIGTERM };
	sigset_t held;

	sigemptyset(&held);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		sigaddset(&held, numbers[i]);
	sigprocmask(SIG_BLOCK, &held, waiting);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		signal(numbers[i], on_signal);
}

int cmd_attach(int argc, char **argv)
{
	const char *values[SETTINGS] = { };
	const char *name, *path = settings_parse(argc, argv, values);
	speed_t speed = parse_speed(values[SPEED] ?: "2400");
	struct pollfd port = { };
	sigset_t waiting;

	values[DISPLAY] = display_choose(values[DISPLAY]);

	catch_signals(&waiting);

	port_fd = open_port(path, &name);
	port.fd = port_fd;
	set_line(port_fd, path, speed);
	atexit(detach);
	set_discipline(port_fd);
	configure(name, values);

	printf("%s: %s on %s\n", name, sysfs_text(PORTS, name, "protocol"), values[DISPLAY]);
	fflush(stdout);

	/* With no events asked for, only a hang-up or a signal ends this */
	if (ppoll(&port, 1, NULL, &waiting) > 0)
		printf("%s: hung up\n", name);

	return 0;
}
