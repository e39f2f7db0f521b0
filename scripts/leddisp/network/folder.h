/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The service's folder of settings, which only root writes and only the service reads */
#ifndef FOLDER_H
#define FOLDER_H

#include "operations.h"

/* Makes the folder if need be, and locks it until the program ends */
int folder_lock(struct error *error);

/* These replace or remove the file @name in one step, and for good. It need not have been there. */
int folder_write(const char *name, const char *text, struct error *error);
int folder_remove(const char *name, struct error *error);

/* Starts leddisp-serve unless it runs. Without systemd it says what to run instead. */
int folder_start_service(struct error *error);

#endif /* FOLDER_H */
