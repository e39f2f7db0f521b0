// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows each display's note, whoever pushes it */

#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "mqtt.h"
#include "network/loop.h"
#include "sign/moment.h"
#include "sign/pushed.h"

/* A page's file gets its name by a rename */
#define CHANGES	(IN_MOVED_TO | IN_DELETE)

static struct watch folders;
static void (*tell)(void);

static void folders_ready([[maybe_unused]] short revents)
{
	union {
		struct inotify_event aligned;
		char bytes[4096];
	} buffer;
	ssize_t len = read(folders.fd, &buffer, sizeof(buffer));
	const struct inotify_event *event;

	/* On the disk, the name is DISPLAY.PAGE. A nameless event means that some were lost. */
	for (ssize_t at = 0; at < len; at += sizeof(*event) + event->len) {
		event = (const void *)(buffer.bytes + at);
		if (!event->len || strstr(event->name, NOTE_PAGE))
			tell();
	}
}

void notes_open(void (*changed)(void))
{
	tell = changed;
	folders = (struct watch){ inotify_init1(IN_CLOEXEC | IN_NONBLOCK), POLLIN, NEVER, NULL,
				  folders_ready };
	if (folders.fd < 0)
		warn("cannot follow the notes");
	loop_add(&folders);
}

bool notes_read(const char *display, struct json_object *state, int64_t *expiry)
{
	struct moment now = moment_steady();
	struct pushed *note = NULL;
	const char *text = "";
	struct error unused;
	struct spool spool;
	bool ready = !spool_open(&spool, display, &unused);
	int64_t left;

	if (ready) {
		inotify_add_watch(folders.fd, spool.folder, CHANGES);
		inotify_add_watch(folders.fd, PAGES_ON_DISK, CHANGES);
		note = pushed_load(&spool, NOTE_PAGE);
	}
	spool_close(&spool);

	left = note ? pushed_left(note, &now) : 0;
	for (size_t i = 0; left && i < note->count; i++)
		if (!strcmp(note->lines[i].name, "text"))
			text = note->lines[i].value;
	if (left > 0 && left != NEVER)
		*expiry = earlier(*expiry, now_ns() + left);

	json_object_object_add(state, "note", reply_string(text));
	pushed_free(note);

	return ready;
}
