// SPDX-License-Identifier: GPL-2.0-or-later
/* A buffer on the heap, and reading a whole file into one */

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "bytes.h"

void bytes_resize(struct bytes *bytes, size_t len)
{
	*bytes = (struct bytes){ must_have(realloc(bytes->data, len + 1)), len };
	bytes->data[len] = '\0';
}

int bytes_read_file(struct bytes *bytes, const char *path, unsigned int max_mib,
		    struct error *error)
{
	scoped_fd fd = open(path, O_RDONLY | O_CLOEXEC);
	size_t len = 0, max = (size_t)max_mib * MIB;

	if (fd < 0)
		return fail_errno(error, "cannot read %s", path);

	for (ssize_t got = 1; got; len += got) {
		if (len > max)
			return fail(error, "%s is larger than %u MiB", path, max_mib);
		if (len == bytes->len)
			bytes_resize(bytes, len > max / 2 ? max + 1 : 2 * len ?: 4096);
		got = read(fd, bytes->data + len, bytes->len - len);
		if (got < 0)
			return fail_errno(error, "cannot read %s", path);
	}
	bytes_resize(bytes, len);

	return 0;
}
