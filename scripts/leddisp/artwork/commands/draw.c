// SPDX-License-Identifier: GPL-2.0
/*
 * leddisp draw
 *
 * A file is read to its end before its first frame is shown, so a damaged one
 * leaves the display alone. Only PBMs from a pipe are shown as they arrive.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "artwork/pictures/pictures.h"
#include "base/commands/commands.h"
#include "base/share.h"

#define MAX_KEPT	(16 * MIB)
#define MIN_FPS		0.001
#define MAX_FPS		1000

/* For repeating frames that have no pace of their own */
#define LOOP_STEP_NS	(100 * NS_PER_MS)

/* Frames that follow each other as fast as this do not each ask whose the display is */
#define CONFIRM_NS	(10 * NS_PER_MS)

struct player {
	struct picture picture;		/* first, for on_frame() */
	int fd;				/* the display's frame file */
	struct share share;
	int64_t confirmed;		/* when the display was last found to be ours */
	bool live, loop;
	int64_t step_ns;		/* from --fps, or 0 */
	int64_t due;			/* the next frame's time, or 0 for at once */
	size_t shown;
	size_t count, room;		/* of the frames that are kept */
	uint8_t *frames;
	unsigned int *ms;
};

/* With an @fd other than -1, it wakes when that is readable, and returns whether it is */
static bool sleep_once(struct player *player, int64_t deadline, int fd)
{
	struct pollfd fds[] = { [1] = { fd, POLLIN, 0 } };
	bool ready = share_sleep(&player->share, deadline, fds, ARRAY_SIZE(fds));

	if (share_is_away(&player->share))
		errx(1, "%s has gone away", player->share.name);

	return ready;
}

static void await_input(struct picture *picture, int fd)
{
	while (!sleep_once((struct player *)picture, NEVER, fd))
		;
}

/* Frames stay on one grid. After a stall the grid moves: there is no rush to catch up. */
static int64_t await_due(struct player *player, int64_t ns)
{
	int64_t now = now_ns();

	while (now_ns() < player->due)
		sleep_once(player, player->due, -1);

	return now < player->due + ns ? player->due : now;
}

static void await_display(struct player *player)
{
	int64_t now = now_ns();

	if (now < player->confirmed + CONFIRM_NS)
		return;

	share_promise(&player->share, now, NEVER, &(struct pollfd){ });
	while (!share_confirm(&player->share, now_ns()))
		sleep_once(player, NEVER, -1);
	player->confirmed = now;
}

/* Show @frame when the one before has had its time, and give it @ns */
static void show(struct player *player, const uint8_t *frame, int64_t ns)
{
	const struct display *display = player->picture.display;

	if (ns)
		player->due = await_due(player, ns) + ns;
	await_display(player);
	if (write(player->fd, frame, display->size) < 0)
		die_of_display(display->name, "frame", errno);
	player->shown++;
}

static void keep(struct player *player, const uint8_t *frame, unsigned int ms)
{
	size_t size = player->picture.display->size, most = MAX_KEPT / (size + sizeof(ms));
	const char *path = player->picture.path;

	if (player->count == most)
		errx(1, "%s has over %zu frames. For more, pipe them in as PBMs, without --loop",
		     path, most);

	if (player->count == player->room) {
		player->room = 2 * player->room < most ? 2 * player->room + 1 : most;
		player->frames = must_have(realloc(player->frames, player->room * size));
		player->ms = must_have(realloc(player->ms, player->room * sizeof(ms)));
	}

	memcpy(player->frames + player->count * size, frame, size);
	player->ms[player->count++] = ms;
}

static void on_frame(struct picture *picture, const uint8_t *frame, unsigned int ms)
{
	struct player *player = (struct player *)picture;

	/* Frames with a pace of their own are a GIF's or a PNG's */
	player->live &= !ms;
	if (!player->live || player->loop)
		keep(player, frame, ms);
	if (player->live)
		show(player, frame, player->step_ns);
}

static void play_kept(struct player *player)
{
	size_t size = player->picture.display->size;
	int64_t otherwise = player->loop ? LOOP_STEP_NS : 0;

	for (size_t i = 0; i < player->count; i++)
		show(player, player->frames + i * size,
		     player->step_ns ?: player->ms[i] * NS_PER_MS ?: otherwise);
}

/* Lighting the dark pixels suits a drawing on white, but not an icon that was made for LEDs */
static void hint(const struct player *player)
{
	const struct picture *picture = &player->picture;
	size_t size = picture->display->size;
	const char *look = picture->looks & ALL_DARK ? "all dark" :
			   picture->looks & ALL_LIT ? "all lit" : "with its background lit";
	bool negative = picture->looks & NEGATIVE || (picture->coloured && picture->black_corner);

	if (picture->automatic && picture->looks & (picture->invert ? ALL_LIT : ALL_DARK))
		warnx("%s comes out %s: nothing stands out from its background", picture->path,
		      look);
	else if (!picture->automatic &&
		 (picture->looks & (ALL_DARK | ALL_LIT) || (negative && !picture->invert)))
		warnx("%s comes out %s. --auto lights what stands out from the background",
		      picture->path, look);
	else if (player->count > 1 && *player->ms &&
		 !memcmp(player->frames, player->frames + size, (player->count - 1) * size))
		warnx("%s comes out still: in one colour its frames are alike. %s", picture->path,
		      picture->automatic ? "--invert without --auto lights the bright colours" :
					   "--auto may tell them apart");
}

static void play(struct player *player, int fd)
{
	struct error error;
	struct stat status;

	player->live = fstat(fd, &status) || !S_ISREG(status.st_mode);
	if (player->live)
		player->picture.await_input = await_input;
	if (picture_read(&player->picture, fd, &error))
		die(&error);
	hint(player);

	if (!player->live)
		play_kept(player);
	else if (player->loop && !player->step_ns)
		player->due = now_ns() + LOOP_STEP_NS;
	while (player->loop && player->count > 1)
		play_kept(player);

	/* The last frame of an animation has its time too, before the next command draws */
	if (player->shown > 1 && player->due)
		await_due(player, 0);

	free(player->frames);
	free(player->ms);
}

static int64_t parse_fps(const char *text)
{
	double fps;

	if (!decimal_parse(text, &fps) || fps < MIN_FPS || fps > MAX_FPS)
		errx(EXIT_USAGE, "--fps takes %g to %d, not '%s'", MIN_FPS, MAX_FPS, text);

	return NS_PER_S / fps;
}

static struct {
	const char *fps;
	bool automatic, invert, fit, loop;
} given;

static int cmd_draw(char **words)
{
	struct player player = {
		.picture.emit = on_frame,
		.picture.automatic = given.automatic,
		.picture.invert = given.invert,
		.picture.fit = given.fit,
		.picture.advice_tail = "| leddisp draw -",
		.step_ns = given.fps ? parse_fps(given.fps) : 0,
		.loop = given.loop,
	};
	const struct display *display;
	int fd = STDIN_FILENO;
	struct error error;

	if (!*words || words[1])
		usage_error("draw needs one file, or - for standard input");

	display = command_matrix();
	player.picture.display = display;
	player.fd = sysfs_open(DISPLAYS, display->name, "frame", O_WRONLY);
	if (player.fd < 0)
		die_of_display(display->name, "frame", errno);

	player.picture.path = "standard input";
	if (strcmp(*words, "-")) {
		player.picture.path = *words;
		fd = open(*words, O_RDONLY | O_CLOEXEC);
		if (fd < 0)
			err(1, "cannot read %s", *words);
	}

	if (share_open(&player.share, display->name, LAYER_TEXT, RANK_PROGRAM, &error))
		die(&error);
	play(&player, fd);

	return 0;
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_FLAG(0, "auto", &given.automatic,
		    "light what differs from the background, in any colour"),
	OPTION_FLAG(0, "invert", &given.invert, "swap lit and unlit pixels"),
	OPTION_FLAG(0, "fit", &given.fit, "shrink a picture that is larger than the display"),
	OPTION_TEXT(0, "fps", "RATE", &given.fps,
		    "show this many frames a second, whatever the file says"),
	OPTION_FLAG(0, "loop", &given.loop, "repeat an animation until the command is ended"),
	{ }
};

const struct command program_command = {
	.name = "draw",
	.arguments = "[OPTION]... FILE",
	.summary = DRAW_SUMMARY,
	.options = options,
	.run = cmd_draw,
};
