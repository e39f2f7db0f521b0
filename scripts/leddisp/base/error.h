/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * How the tool's functions report a failure.
 *
 * A function that can fail takes the caller's struct error as its last argument.
 * It returns 0 on success, or fills the struct and returns -1. Only a command
 * decides whether a failure ends the program, by calling die(). The exception
 * is a lack of memory or of descriptors, which nothing could mend.
 */
#ifndef ERROR_H
#define ERROR_H

#define EXIT_USAGE	2

/* It needs no initialising and no freeing */
struct error {
	int status;		/* The exit status, if a command exits because of this error */
	char text[1024];	/* The message for the user. A longer one loses its middle. */
};

struct config_line;

/*
 * Fills @error and returns -1. An argument may be the old text of @error itself.
 * If there is a @line and it is from a file, the message starts with "PATH:NUMBER: ".
 */
[[gnu::format(printf, 4, 5)]]
int fail_at(struct error *error, int status, const struct config_line *line, const char *format,
	    ...);

#define fail_with(error, status, ...)	fail_at(error, status, NULL, __VA_ARGS__)
#define fail(error, ...)		fail_with(error, 1, __VA_ARGS__)
#define fail_errno(error, format, ...)	fail(error, format ": %m", ##__VA_ARGS__)
#define fail_usage(error, ...)		fail_with(error, EXIT_USAGE, __VA_ARGS__)
#define config_fail(error, line, ...)	fail_at(error, 1, line, __VA_ARGS__)

/* Prints the message on standard error, and returns the exit status */
int error_print(const struct error *error);

/* These pass on the result of malloc(), signalfd() or the like. If it has failed, they exit. */
void *must_have(void *memory);
int must_open(int fd);

#endif /* ERROR_H */
