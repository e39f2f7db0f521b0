/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A buffer on the heap, and reading a whole file into one */
#ifndef BYTES_H
#define BYTES_H

#include "base.h"

/* It starts as zeros. Its owner frees @data, also after a failure. */
struct bytes {
	uint8_t *data;
	size_t len;
};

/* Keeps the content, and puts a NUL after the new end */
void bytes_resize(struct bytes *bytes, size_t len);

/* Reads a file or a pipe to its end. It fails if there are more than @max_mib MiB. */
int bytes_read_file(struct bytes *bytes, const char *path, unsigned int max_mib,
		    struct error *error);

#endif /* BYTES_H */
