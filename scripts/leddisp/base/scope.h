/* SPDX-License-Identifier: GPL-2.0 */
/* Variables that are closed or freed at the end of their scope, as with the kernel's cleanup.h */
#ifndef SCOPE_H
#define SCOPE_H

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define __cleanup(function)	__attribute__((cleanup(function)))

/* Each must be initialised. It may be -1 or NULL. */
#define scoped_fd	__cleanup(fd_close) int
#define scoped_file	__cleanup(file_close) FILE
#define scoped_char	__cleanup(text_free) char

/* It keeps errno, which the function's caller may still need */
static inline void fd_close(const int *fd)
{
	int errnum = errno;

	if (*fd >= 0)
		close(*fd);
	errno = errnum;
}

static inline void file_close(FILE **file)
{
	if (*file)
		fclose(*file);
}

static inline void text_free(char **text)
{
	free(*text);
}

#endif /* SCOPE_H */
