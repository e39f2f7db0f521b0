// SPDX-License-Identifier: GPL-2.0
/* leddisp show */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/commands/commands.h"

#define WATCH_US	40000

#define CURSOR_UP	"\033[%uA"
#define ERASE_BELOW	"\033[J"

static bool is_off(const char *name)
{
	return sysfs_is(LEDS, formatted("%s" BACKLIGHT, name), "brightness", "0");
}

/* Reads what the LEDs show. Returns the display or zone whose brightness is 0, or NULL. */
static const char *read_leds(const struct display *display, const char *parent, uint8_t *frame)
{
	const char *off = is_off(display->name) ? display->name :
			  *parent && is_off(parent) ? parent : NULL;
	ssize_t len = sysfs_read(DISPLAYS, display->name, "frame", frame, MAX_FRAME);

	if (len != (ssize_t)display->size)
		errx(1, "%s has gone away", display->name);
	if (off)
		memset(frame, 0, display->size);

	return off;
}

/*
 * Erasing the old picture would flicker, so the new one overwrites it. The cursor cannot go
 * back above the top of the screen, so the picture is cut to the terminal's @rows.
 * @height is the number of lines that the old picture has, and becomes that of the new one.
 */
static void draw_in_place(const struct display *display, unsigned int rows, bool erase,
			  unsigned int *height)
{
	char *text, *end;
	size_t len;
	FILE *out = must_have(open_memstream(&text, &len));

	sketch_print(out, display);
	fclose(out);

	if (*height)
		printf(CURSOR_UP, *height);
	for (end = text, *height = 0; *end && (!rows || *height < rows - 1); ++*height)
		end = strchr(end, '\n') + 1;
	printf("\r%s%.*s%s" ERASE_BELOW, erase ? ERASE_BELOW : "", (int)(end - text), text,
	       *end ? "(the rest does not fit)" : "");
	free(text);
}

static _Noreturn void watch_leds(struct display *display, const char *parent)
{
	static char buffer[1 << 16];
	bool terminal = isatty(STDOUT_FILENO);
	struct winsize before = { };
	unsigned int height = 0;

	/* Each picture then reaches the terminal in one write */
	setvbuf(stdout, buffer, _IOFBF, sizeof(buffer));
	if (!terminal && getenv("SSH_CONNECTION") && !getenv("SSH_TTY"))
		warnx("to draw each picture in the place of the last, run this with 'ssh -t'");

	for (bool first = true;; first = false, usleep(WATCH_US)) {
		struct winsize window = { };
		uint8_t frame[MAX_FRAME];
		bool erase;

		ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
		erase = first || memcmp(&window, &before, sizeof(window));
		read_leds(display, parent, frame);
		if (!erase && !memcmp(frame, display->frame, display->size))
			continue;

		memcpy(display->frame, frame, display->size);
		before = window;
		if (terminal) {
			draw_in_place(display, window.ws_row, erase, &height);
		} else {
			putchar('\n');
			sketch_print(stdout, display);
		}
		output_flush();
	}
}

static struct {
	bool watch;
} given;

static int cmd_show(char **words)
{
	char parent[SYSFS_LINE];
	struct display *display;
	const char *off;

	display_argument(words);
	display = command_display();
	sysfs_line(DISPLAYS, display->name, "parent", parent);
	if (given.watch)
		watch_leds(display, parent);

	off = read_leds(display, parent, display->frame);
	sketch_print(stdout, display);
	output_flush();
	if (off && isatty(STDOUT_FILENO))
		warnx("the LEDs are dark because the brightness of %s is 0", off);

	return 0;
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_FLAG('w', "watch", &given.watch, "draw each change, until the command is ended"),
	{ }
};

const struct command show_command = {
	.name = "show",
	.arguments = "[--watch] [DISPLAY]",
	.summary = "draw what a display's LEDs show",
	.options = options,
	.run = cmd_show,
};
