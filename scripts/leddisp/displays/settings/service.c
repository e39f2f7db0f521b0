// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts and stops a display's service through systemctl */

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "service.h"
#include "settings.h"

/* "leddisp run --instance" undoes these escapes */
char *service_instance(const char *display, char instance[MAX_INSTANCE])
{
	char *end = instance;

	for (size_t i = 0; i < strnlen(display, MAX_ZONE_NAME); i++) {
		unsigned char byte = display[i];

		if (byte < 0x80 && (isalnum(byte) || strchr(":_.-", byte)))
			*end++ = byte;
		else
			end += sprintf(end, "\\x%02x", byte);
	}
	*end = '\0';

	return instance;
}

/* If systemctl fails, it prints the reason itself */
static int systemctl(char *option, char *verb, char *unit, struct error *error)
{
	if (program_run(SYSTEMCTL, (char *[]){ "systemctl", option, verb, unit, NULL }))
		return fail(error, "cannot %s %s", verb, unit);

	return 0;
}

/* @type is that of the display's unit: "service" or "path" */
static int control(char *option, char *verb, const char *display, const char *type,
		   struct error *error)
{
	char instance[MAX_INSTANCE];

	return systemctl(option, verb,
			 formatted("leddisp-run@%s.%s", service_instance(display, instance), type),
			 error);
}

int service_check_right(const char *display, struct error *error)
{
	if (has_systemd() && geteuid() &&
	    !control("--quiet", "is-active", display, "service", error))
		return fail(error, "only root can restart the pages of %s: use sudo", display);

	return 0;
}

int service_stop(const char *display, struct error *error)
{
	if (!has_systemd() || geteuid())
		return 0;

	return control("--quiet", "stop", display, "service", error);
}

int service_start(const char *display, struct error *error)
{
	if (!has_systemd())
		return 0;
	if (geteuid())
		return fail(error, "only root can start the pages of %s: use sudo", display);

	return control("--no-block", "start", display, "service", error);
}

int service_start_unit(char *unit, struct error *error)
{
	return systemctl("--quiet", "start", unit, error);
}

int service_await_pushes(const char *display, struct error *error)
{
	return control("--no-block", "start", display, "path", error);
}
