// SPDX-License-Identifier: GPL-2.0-or-later
/* leddisp page: pushes a page, deletes one, goes on to the next, or lists them all */

#include <string.h>

#include "base/commands/commands.h"
#include "sign/push.h"

static void print_page(const struct listed_page *page, int name_width)
{
	int64_t seconds = page->left / NS_PER_S + 1;

	printf("%c %-*s  %-7s  ", page->showing ? '*' : ' ', name_width, page->name, page->kind);
	if (page->left == NEVER || page->left < 0)
		printf("%-8s  ", page->left < 0 ? "?" : page->pushed ? "never" : "-");
	else
		printf("%-8s  ", duration_text(seconds < 600 ? seconds * NS_PER_S :
					       (seconds + 30) / 60 * NS_PER_MINUTE));

	if (*page->reason)
		printf("(skipped: %s)\n", page->reason);
	else
		puts(page->text);
}

static int list(const char *display, struct error *error)
{
	int name_width = strlen("PAGE");
	struct listing listing;

	if (listing_read(&listing, display, true, error))
		return -1;

	for (size_t i = 0; i < listing.count; i++)
		if (name_width < (int)strlen(listing.pages[i].name))
			name_width = strlen(listing.pages[i].name);

	if (listing.count)
		printf("  %-*s  %-7s  %-8s  %s\n", name_width, "PAGE", "KIND", "EXPIRES", "SAYS");
	else
		warnx("%s has no pages", display);
	for (size_t i = 0; i < listing.count; i++)
		print_page(&listing.pages[i], name_width);
	listing_free(&listing);

	return 0;
}

static int push(const char *display, const char *name, char **words, struct error *error)
{
	struct config_line keys[MAX_PUSHED_KEYS];
	size_t count = 0;

	if (strchr(name, '='))
		usage_error("name the page first, as in: leddisp page note text=Hello");

	for (; *words; words++) {
		char *value = *words, *key = strsep(&value, "=");

		if (!value || !*key)
			usage_error("write each key as one word, such as 'text=Door open'");
		if (count == ARRAY_SIZE(keys))
			usage_error("a page has at most %zu keys", count);
		keys[count++] = (struct config_line){ .name = key, .value = value };
	}

	if (push_page(display, name, keys, count, error))
		return -1;
	if (!has_systemd() && !push_is_shown(display))
		warnx("the page is stored. To show it, run: leddisp run -d %s", display);

	return 0;
}

static struct {
	bool delete, next;
} given;

static int cmd_page(char **words)
{
	const char *display;
	struct error error;
	int failed;

	if (given.next && (given.delete || *words))
		usage_error("--next stands alone");
	if (given.delete && (!*words || words[1]))
		usage_error("--delete takes the name of one page");

	display = command_display()->name;
	if (given.next)
		failed = push_next(display, &error);
	else if (given.delete)
		failed = push_delete(display, *words, &error);
	else if (*words)
		failed = push(display, *words, words + 1, &error);
	else
		failed = list(display, &error);
	if (!failed)
		return 0;

	return error_print(&error) == EXIT_USAGE ? EXIT_USAGE : 1;
}

static const struct command_option options[] = {
	OPTION_DISPLAY,
	OPTION_FLAG(0, "delete", &given.delete, "remove the pushed page PAGE"),
	OPTION_FLAG(0, "next", &given.next, "go on to the next page"),
	{ }
};

const struct command page_command = {
	.name = "page",
	.arguments = "[OPTION]... [PAGE [KEY=VALUE]...]",
	.summary = "add or replace a page, as in 'page note text=Hello'; or list all",
	.options = options,
	.run = cmd_page,
};
