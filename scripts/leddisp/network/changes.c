// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Notices of changes, which cost no wake-up while nothing changes.
 *
 * inotify reports a write to a file of sysfs, but not that a device has come or gone. The kernel's
 * uevents tell that.
 */

#include <linux/netlink.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/socket.h>
#include <unistd.h>

#include "displays/settings/settings.h"
#include "loop.h"
#include "operations.h"

#define NAMES_CHANGE	(IN_CREATE | IN_DELETE | IN_MOVE)
#define KERNEL_UEVENTS	1

static struct {
	unsigned int which;
	void (*call)(unsigned int changed);
} listeners[4];

static unsigned int wanted, pending;
static int folder_watch, class_watch = -1;
static struct watch files, devices;

/* The files for texts are left out, or each tick of a clock would wake the service */
static void watch_settings(void)
{
	for_each_name(display, folder_list(DISPLAYS)) {
		for (size_t n = 0; n < setting_count; n++) {
			bool led = settings[n].kind == SETTING_BRIGHTNESS;
			const char *path = formatted("%s/%s%s/%s", led ? LEDS : DISPLAYS, display,
						     led ? BACKLIGHT : "", settings[n].name);

			if (settings[n].kind < SETTING_MESSAGE)
				inotify_add_watch(files.fd, path, IN_MODIFY);
		}
	}
}

static void tell_listeners(void)
{
	unsigned int changed = pending;

	pending = 0;
	files.deadline = NEVER;
	if (changed & CHANGED_DISPLAYS && wanted & CHANGED_STATE)
		watch_settings();
	for (size_t i = 0; i < ARRAY_SIZE(listeners); i++)
		if (listeners[i].which & changed)
			listeners[i].call(listeners[i].which & changed);
}

static void files_ready(short revents)
{
	[[gnu::aligned(__alignof__(struct inotify_event))]] char bytes[4096];
	ssize_t len = revents ? read(files.fd, bytes, sizeof(bytes)) : 0;
	const struct inotify_event *event;

	for (ssize_t at = 0; at < len; at += sizeof(*event) + event->len) {
		event = (const void *)(bytes + at);
		if (event->mask & IN_Q_OVERFLOW)
			pending = CHANGED_FILES | CHANGED_DISPLAYS | CHANGED_STATE;
		else if (event->wd == folder_watch)
			pending |= CHANGED_FILES;
		else
			pending |= event->wd == class_watch ? CHANGED_DISPLAYS : CHANGED_STATE;
	}
	tell_listeners();
}

/* A uevent starts with ACTION@PATH. If some were lost, one of them may have been ours. */
static void devices_ready(short revents)
{
	char text[1024] = "";

	if (recv(devices.fd, text, sizeof(text) - 1, 0) < 0 || revents & POLLERR ||
	    strstr(text, "/leddisp/") || strstr(text, BACKLIGHT))
		changes_tell(CHANGED_DISPLAYS);
	else if (strstr(text, "/leddisp-port/"))
		changes_tell(CHANGED_STATE);
}

int changes_open(struct error *error)
{
	files = (struct watch){ inotify_init1(IN_CLOEXEC | IN_NONBLOCK), POLLIN, NEVER, NULL,
				files_ready };
	devices = (struct watch){ -1, POLLIN, NEVER, NULL, devices_ready };
	if (files.fd < 0)
		return fail_errno(error, "cannot watch files");

	folder_watch = inotify_add_watch(files.fd, SERVE_FOLDER,
					 NAMES_CHANGE | IN_CLOSE_WRITE | IN_ATTRIB);
	if (folder_watch < 0)
		return fail_errno(error, "cannot watch %s", SERVE_FOLDER);
	loop_add(&files);
	loop_add(&devices);

	return 0;
}

static void watch_devices(void)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_UEVENTS };

	/* The tests' mock of sysfs is a plain folder, and has no uevents */
	if (*ROOT) {
		class_watch = inotify_add_watch(files.fd, DISPLAYS, NAMES_CHANGE);
		inotify_add_watch(files.fd, PORTS, NAMES_CHANGE);
		return;
	}

	devices.fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK,
			    NETLINK_KOBJECT_UEVENT);
	if (devices.fd < 0 || bind(devices.fd, (struct sockaddr *)&address, sizeof(address)))
		warn("cannot hear of displays that come and go");
}

void changes_listen(unsigned int which, void (*listener)(unsigned int changed))
{
	const unsigned int of_displays = CHANGED_DISPLAYS | CHANGED_STATE;
	size_t i = 0;

	while (listeners[i].call)
		i++;
	listeners[i].which = which;
	listeners[i].call = listener;

	if (which & of_displays && !(wanted & of_displays))
		watch_devices();
	if (which & CHANGED_STATE)
		watch_settings();
	wanted |= which;
}

void changes_tell(unsigned int changed)
{
	pending |= changed;
	if (wanted & changed || changed & CHANGED_DISPLAYS)
		files.deadline = 0;
}
