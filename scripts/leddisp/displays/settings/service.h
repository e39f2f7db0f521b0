/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The systemd service leddisp-run@NAME, which shows the pages of a display's file in turn,
 * and dims the display at night. Without systemd, nothing starts or stops it.
 */
#ifndef SERVICE_H
#define SERVICE_H

#include <stdbool.h>

#include "base/error.h"

/* Room for a display's name with every byte escaped */
#define MAX_INSTANCE	200

/* Spells the display's name as it stands after the @ in a unit's name. Returns @instance. */
char *service_instance(const char *display, char instance[MAX_INSTANCE]);

/* Fails if the service is running, and this user may not stop it */
int service_check_right(const char *display, struct error *error);

/* Stops the service and waits for its end, so that its last writes cannot undo new settings */
int service_stop(const char *display, struct error *error);

/* Asks for the service to be started, and does not wait: at boot udev calls this very early */
int service_start(const char *display, struct error *error);

/* Starts another of leddisp's units, and waits for that. The caller checks for systemd. */
int service_start_unit(char *unit, struct error *error);

/* Has systemd start the service whenever a page is pushed. The caller checks for systemd. */
int service_await_pushes(const char *display, struct error *error);

#endif /* SERVICE_H */
