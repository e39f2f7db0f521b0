// SPDX-License-Identifier: GPL-2.0
/* leddisp font */

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "artwork/fonts/fonts.h"
#include "base/commands/commands.h"

/* Room for an em whose letters fill a quarter of it */
#define MAX_EM		(4 * MAX_CELL)

#define NAME_ROOM	(NAME_MAX + 16)

struct job {
	struct display display;
	struct request request;
	const char *path, *name;	/* either may be NULL */
	char installed[PATH_MAX];	/* @path points here, if it is an installed font's file */
	struct icon *icons;
	size_t icon_count;
};

/* The options fill this in */
static struct job given;

/* The file's name without its endings, and with the size where that is needed to tell it apart */
static char *name_after(const struct font *font, unsigned int em, char name[NAME_ROOM])
{
	char stem[NAME_MAX + 1], *dot;

	snprintf(stem, sizeof(stem), "%s", basename(font->path));
	dot = strrchr(stem, '.');
	if (dot && !strcasecmp(dot, ".gz"))
		*dot = '\0';
	dot = strrchr(stem, '.');
	if (dot)
		*dot = '\0';

	for (char *at = stem; *at; at++)
		if (!strchr(NAME_LETTERS, *at) || (*at == '.' && (at == stem || !at[1])))
			*at = '_';

	if (em)
		snprintf(name, NAME_ROOM, "%s-em%u", stem, em);
	else if (font->one_of_many || font_is_built_in(stem))
		snprintf(name, NAME_ROOM, "%s-%u", stem, font->size);
	else
		snprintf(name, NAME_ROOM, "%s", stem);

	if (!font_name_is_valid(name))
		errx(1, "%s gives no name for a font: choose one with --name", font->path);

	return name;
}

static int select_font(const struct display *display, const char *name)
{
	return sysfs_put(DISPLAYS, display->name, "font", name);
}

static _Noreturn void refused(const struct display *display, const char *what, int error)
{
	if (!font_refusal(error) || sysfs_is(DISPLAYS, display->name, "font", ""))
		die_of_display(display->name, "font", error);

	errx(1, "%s does not take %s: %s", display->name, what, font_refusal(error));
}

/* A font that had this name is kept until the driver has taken the new one */
static void install(const struct display *display, const char *path, const char *name,
		    const struct psf *psf)
{
	const char *target = formatted(FONTS "/%s.psf", name);
	const char *draft = formatted(FONTS "/.new-%d", getpid());
	const char *old = formatted("%s.old", draft);
	bool had = !link(target, old);
	int error;

	if ((!had && errno != ENOENT) || folders_make(FONTS) ||
	    file_write(AT_FDCWD, draft, psf->file.data, psf->file.len, 0644, true) ||
	    rename(draft, target)) {
		warnx("cannot write to " FONTS ": %m%s",
		      errno == EACCES || errno == EPERM ? ". Use sudo" : "");
		unlink(draft);
		unlink(old);
		exit(1);
	}

	error = select_font(display, name);
	if (error && had)
		rename(old, target);
	else
		unlink(error ? target : old);
	if (error)
		refused(display, path, error);
	warn_if_lost_at_boot(FONTS);

	printf("%s: font %s, %u glyph%s of %ux%u, in %s\n", display->name, name, psf->count,
	       psf->count == 1 ? "" : "s", psf->width, psf->height, target);
}

static int check_psf_size(const struct job *job, const struct psf *psf, struct error *error)
{
	const struct request *request = &job->request;

	if (request->em)
		return fail(error, "%s is a font of bitmaps, and --em is for outlines", job->path);
	if (request->size && psf->height != request->size)
		return fail(error, "%s has no size of %u rows, but only: %u", job->path,
			    request->size, psf->height);
	if (psf->height > request->rows)
		return fail(error, "%s has %u rows, and %s only %u", job->path, psf->height,
			    job->display.name, job->display.height);

	return 0;
}

static int make_psf(const struct job *job, struct font *font, struct psf *psf, struct error *error)
{
	for (size_t i = 0; i < job->icon_count; i++)
		if (icon_read(&job->icons[i], &job->request, error))
			return -1;
	if (job->path && font_file_read(&psf->file, job->path, error))
		return -1;

	if (is_psf(&psf->file)) {
		if (psf_check(psf, job->path, error) || check_psf_size(job, psf, error))
			return -1;
		font->size = psf->height;
		/* A PSF is installed as it is, unless it gets icons */
		if (!job->icon_count)
			return 0;
		if (psf_unpack(font, psf, error))
			return -1;
	} else if (job->path) {
		if (HAVE_FREETYPE ? font_convert(font, &psf->file, &job->request, error) :
				    fail_library(error, job->path, "FreeType", "libfreetype-dev"))
			return -1;
	}
	font_pad(font, job->request.size);

	return font_add_icons(font, job->icons, job->icon_count, error) ?:
	       psf_build(psf, font, error);
}

static void add_font(const struct job *job)
{
	const struct request *request = &job->request;
	struct font font = { .path = job->path ?: job->name };
	struct psf psf = { };
	char name[NAME_ROOM];
	struct error error;

	if (request->size > job->display.height)
		errx(1, "--size %u is taller than %s, which has %u rows", request->size,
		     job->display.name, job->display.height);
	if (make_psf(job, &font, &psf, &error))
		die(&error);

	install(&job->display, font.path, job->name ?: name_after(&font, request->em, name), &psf);
	if (font.left_out)
		printf("Left out, being over %u columns or %u rows: %u more%s%s\n", MAX_CELL,
		       request->rows, font.left_out, *font.lost ? ", among them " : "", font.lost);

	free(font.glyphs);
	free(psf.file.data);
}

/* A word is a font's name if that font is built in, or if no file has that name */
static bool names_a_font(const char *word)
{
	struct stat status;

	return font_is_built_in(word) ||
	       (font_name_is_valid(word) && (stat(word, &status) || S_ISDIR(status.st_mode)));
}

static void choose_font(const struct job *job)
{
	int error = select_font(&job->display, job->path);

	if (error == ENOENT)
		errx(1, "there is no file %s, nor a font of that name in " FONTS, job->path);
	if (error)
		refused(&job->display, job->path, error);
}

/* Icons may join an installed font. The default font stands in for what they lack anyway. */
static const char *file_of_font(const char *name, char path[PATH_MAX])
{
	if (!strcmp(name, "default"))
		return NULL;
	if (font_is_built_in(name))
		errx(1, "icons can be added to default or to a font's file, but not %s", name);

	snprintf(path, PATH_MAX, FONTS "/%s.psf", name);

	return access(path, F_OK) ? name : path;
}

static void add_icon(const char *text)
{
	struct job *job = &given;
	struct error error;
	struct icon *icon;

	job->icons = must_have(realloc(job->icons, (job->icon_count + 1) * sizeof(*icon)));
	icon = &job->icons[job->icon_count++];
	if (icon_parse(icon, text, &error))
		die(&error);
	for (const struct icon *other = job->icons; other < icon; other++)
		if (other->glyph.code == icon->glyph.code)
			errx(EXIT_USAGE, "--icon %s: that character is %s already", text,
			     other->path);
}

static void set_size(const char *text)
{
	given.request.size = number_option("--size", text, 1, MAX_CELL);
}

static void set_em(const char *text)
{
	given.request.em = number_option("--em", text, 1, MAX_EM);
}

static void check_options(struct job *job, char **words)
{
	const struct request *request = &job->request;

	job->path = *words;
	if (job->path ? !!words[1] : !job->icon_count)
		usage_error("font needs one file");
	if (job->icon_count && !job->name)
		usage_error("--icon needs --name, for the font that it makes");
	if (request->fit && !job->icon_count)
		usage_error("--fit is for the pictures of --icon");
	if (request->invert && !job->icon_count)
		usage_error("--invert is for the pictures of --icon");
	if (job->name && (!font_name_is_valid(job->name) || font_is_built_in(job->name)))
		errx(EXIT_USAGE,
		     "--name takes up to %u letters, digits, -, _ and inner dots, and not default, narrow or double",
		     MAX_FONT_NAME);

	if (job->icon_count && job->path && names_a_font(job->path))
		job->path = file_of_font(job->path, job->installed);
	if (request->em && !job->path)
		usage_error("--em needs a font's file");
}

static int cmd_font(char **words)
{
	struct job *job = &given;
	struct request *request = &job->request;

	check_options(job, words);
	job->display = *command_matrix();
	request->display = job->display.name;
	request->rows = request->size ?: MIN(job->display.height, MAX_CELL);

	if (!job->name && !request->size && !request->em && names_a_font(job->path))
		choose_font(job);
	else
		add_font(job);
	free(job->icons);

	return 0;
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_CALL(0, "size", "ROWS", set_size,
		    "the font's height; by default the tallest that fits"),
	OPTION_CALL(0, "em", "PIXELS", set_em,
		    "draw a TrueType font at this size, not one that fits"),
	OPTION_CALL(0, "icon", "CHAR=FILE", add_icon,
		    "show this picture for the character; may be repeated"),
	OPTION_FLAG(0, "fit", &given.request.fit, "shrink an icon that is too large"),
	OPTION_FLAG(0, "invert", &given.request.invert,
		    "swap the lit and unlit pixels of each icon"),
	OPTION_TEXT(0, "name", "NAME", &given.name,
		    "install the font under this name, not the file's"),
	{ }
};

const struct command program_command = {
	.name = "font",
	.arguments = "[OPTION]... [FILE]",
	.summary = FONT_SUMMARY,
	.options = options,
	.run = cmd_font,
};
