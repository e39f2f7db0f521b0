// SPDX-License-Identifier: GPL-2.0-or-later
/* Small helpers that all layers need */

#include <spawn.h>
#include <stdarg.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/wait.h>
#include <time.h>

#include "base.h"

int64_t clock_read(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);

	return time.tv_sec * NS_PER_S + time.tv_nsec;
}

int64_t now_ns(void)
{
	return clock_read(CLOCK_MONOTONIC);
}

char *append(char *text, size_t size, const char *format, ...)
{
	size_t len = strlen(text);
	va_list args;

	va_start(args, format);
	len += vsnprintf(text + len, size - len, format, args);
	va_end(args);

	return len < size ? text : NULL;
}

bool is_one_of(const char *words, const char *word)
{
	size_t len = strlen(word);

	for (const char *at = words; *at; at += strcspn(at, ","), at += !!*at)
		if (strcspn(at, ",") == len && !strncasecmp(at, word, len))
			return true;

	return false;
}

bool is_plain_name(const char *name, size_t most)
{
	size_t len = strspn(name, ALPHANUMERICS "-_");

	return len && len <= most && !name[len];
}

int own_file_find(char path[PATH_MAX], const char *built, const char *installed,
		  struct error *error)
{
	char self[PATH_MAX];

	if (!realpath((const char *)getauxval(AT_EXECFN), self))
		return fail_errno(error, "cannot find the folder of this program");
	*strrchr(self, '/') = '\0';

	if (realpath(formatted("%s/%s", self, built), path) ||
	    realpath(formatted("%s/%s", self, installed), path))
		return 0;

	return fail(error, "cannot find %s/%s: %m. Was it left out of the build?", self, installed);
}

int program_find(const char *name, char path[PATH_MAX], struct error *error)
{
	return own_file_find(path, formatted("leddisp-%s", name),
			     formatted("../libexec/leddisp/leddisp-%s", name), error);
}

int program_run(const char *program, char * const *words)
{
	pid_t child;
	int status;

	if (posix_spawnp(&child, program, NULL, NULL, words, environ))
		return -1;

	return waitpid(child, &status, 0) < 0 ? -1 : status;
}

int fail_library(struct error *error, const char *file, const char *library, const char *package)
{
	return fail(error,
		    "%s needs %s, which this leddisp was built without. Install %s and build it again",
		    file, library, package);
}
