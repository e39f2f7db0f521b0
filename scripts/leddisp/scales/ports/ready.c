// SPDX-License-Identifier: GPL-2.0
/* Tells systemd that a port's service has started. sd_notify(3) gives the protocol. */

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "adapter.h"

#define READY	"READY=1"

void service_report_ready(void)
{
	const char *path = getenv("NOTIFY_SOCKET");
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	scoped_fd fd = -1;

	if (!path)
		return;

	snprintf(address.sun_path, sizeof(address.sun_path), "%s", path);
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0 ||
	    sendto(fd, READY, strlen(READY), 0, (struct sockaddr *)&address, sizeof(address)) < 0)
		warn("cannot tell systemd that the service has started");
}
