// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the tool remembers about a display until the next boot.
 *
 * A note is the target of a symbolic link. Making, reading and removing one never follows it,
 * so root may do so in a folder that others can write to.
 */

#include <sys/stat.h>
#include <unistd.h>

#include "settings.h"

#define NOTES	ROOT "/run/leddisp"

static const char * const folders[] = {
	[NOTE_DAY_LEVEL] = NOTES "/day-levels",
	[NOTE_ZONE_FILE] = NOTES "/zones",
};

char *note_read(enum note kind, const char *display, char text[PATH_MAX])
{
	return link_read(formatted("%s/%s", folders[kind], display), text);
}

void notes_prepare(enum note kind, const char *display)
{
	struct stat file;

	folders_make(folders[kind]);

	/* Those who may change the brightness may also note it */
	if (kind == NOTE_DAY_LEVEL && !stat(formatted(DISPLAYS "/%s/message", display), &file) &&
	    file.st_mode & 0020 && !chown(folders[kind], -1, file.st_gid))
		chmod(folders[kind], 0775);
}

bool note_write(enum note kind, const char *display, const char *text)
{
	const char *path = formatted("%s/%s", folders[kind], display);

	unlink(path);

	return text && !symlink(text, path);
}
