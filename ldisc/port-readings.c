// SPDX-License-Identifier: GPL-2.0
/* A port's last readings, for any number of programs. The port never waits for one of them. */

#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "port.h"

/* The longest line: a time, the longest prefix of the decoder's own, and a relayed line */
#define MAX_ENTRY	(32 + DECODER_MAX_RELAYED)

void port_readings_add(struct decoder *dec, const char *prefix, const char *text, unsigned int len)
{
	struct port_readings *readings = &container_of(dec, struct port, dec)->readings;
	char *end = readings->lines + readings->len;

	/* The oldest lines make room */
	if (readings->len + MAX_ENTRY > sizeof(readings->lines)) {
		const char *kept = memchr(readings->lines + MAX_ENTRY, '\n',
					  readings->len - MAX_ENTRY) + 1;

		memmove(readings->lines, kept, end - kept);
		end -= kept - readings->lines;
	}

	end += sprintf(end, "%lld\t%s", ktime_to_ms(ktime_get_boottime()), prefix);
	memcpy(end, text, len);
	end[len] = '\n';
	readings->len = end + len + 1 - readings->lines;
	readings->count++;
	readings->changed = true;
}

/* Only a program that has read the file since it was last woken can be waiting */
void port_readings_notify(struct port *port)
{
	struct port_readings *readings = &port->readings;

	if (readings->changed && readings->watched && readings->file) {
		sysfs_notify_dirent(readings->file);
		readings->watched = false;
	}
	readings->changed = false;
}

ssize_t port_readings_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct port *port = to_port(dev);
	struct port_readings *readings = &port->readings;
	int len;

	guard(mutex)(&port->lock);
	readings->watched = true;
	len = sysfs_emit(buf, "%llu\n", readings->count);

	/* A line of text may hold any byte, even NUL */
	memcpy(buf + len, readings->lines, readings->len);

	return len + readings->len;
}
