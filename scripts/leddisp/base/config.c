// SPDX-License-Identifier: GPL-2.0-or-later
/* The files in /etc/leddisp: lines of "name = value" */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "bytes.h"

#define ASCII_BLANKS	" \t\v\f"
#define BEFORE_QUOTE	" ([{=:,"
#define WARNING		"%s:%u: warning: "

/* A # within a word is text in all but the first. PROSE also keeps blanks that are not ASCII. */
enum value_kind { WORD, ADDRESS, PROSE, COMMAND };

/* What word processors, web pages and input methods put in the place of ASCII */
static const struct lookalike {
	uint32_t first, last;
	const char *name;
	bool blank;
} lookalikes[] = {
	{ 0x001a, 0x001a, "an end-of-file mark", true },
	{ 0x00a0, 0x00a0, "a no-break space", true },
	{ 0x00d7, 0x00d7, "a multiplication sign", false },
	{ 0x2000, 0x2006, "a typographic space", true },
	{ 0x2009, 0x200a, "a typographic space", true },
	{ 0x200b, 0x200f, "an invisible mark", true },
	{ 0x2010, 0x2015, "a typographic dash", false },
	{ 0x2018, 0x201f, "a typographic quote", false },
	{ 0x202f, 0x202f, "a no-break space", true },
	{ 0x3000, 0x3000, "a full-width space", true },
	{ 0xfeff, 0xfeff, "a byte-order mark", true },
	{ 0xff01, 0xff5e, "a full-width character", false },
};

/* A URL may hold a secret, so a warning quotes no @part of it */
static const char *for_log(const struct config_line *line, const char *part)
{
	if (strcasecmp(line->name, "url"))
		return part;

	return *part == '#' ? "#..." : "...";
}

/* Steps over one character, and returns its row if it has one */
static const struct lookalike *next_lookalike(const char **text, uint32_t *code)
{
	*text += utf8_decode((const uint8_t *)*text, code);

	for (size_t i = 0; i < ARRAY_SIZE(lookalikes); i++)
		if (*code >= lookalikes[i].first && *code <= lookalikes[i].last)
			return &lookalikes[i];

	return NULL;
}

/* Returns the length of the blanks that start @text. With @any, non-ASCII blanks count too. */
static size_t blanks(const char *text, bool any)
{
	const struct lookalike *row;
	const char *at, *next = text;
	uint32_t code;

	do {
		at = next + strspn(next, ASCII_BLANKS);
		next = at;
		row = next_lookalike(&next, &code);
	} while (any && row && row->blank);

	return at - text;
}

static char *trim(char *text, bool any)
{
	char *start = text + blanks(text, any), *end = start;
	uint32_t code;

	for (char *at = start; *at; at = end + blanks(end, any))
		end = at + utf8_decode((uint8_t *)at, &code);
	*end = '\0';

	return start;
}

/* An error will quote @text, which looks right on the screen, so name the odd character */
static void name_lookalike(const struct config_line *line, const char *text)
{
	const struct lookalike *row = NULL;
	uint32_t code;

	while (*text && !row)
		row = next_lookalike(&text, &code);
	if (row)
		warnx(WARNING "this line has %s, U+%04X", line->path, line->number, row->name,
		      code);
}

/* Quotes keep blanks and a #. The value ends at the first quote that only a comment follows. */
static char *parse_quoted(const struct config_line *line, char *value)
{
	char quote = *value++, *last;

	if (quote != '"' && quote != '\'')
		return NULL;

	last = strrchr(value, quote);
	for (char *end = value; (end = strchr(end, quote)); end++) {
		char next = end[1 + blanks(end + 1, true)];

		/* In "echo "#5"" the second quote opens, and the # is text */
		if ((next && next != '#') || (end[1] == '#' && end != last))
			continue;

		*end = '\0';
		if (strchr(value, quote))
			warnx(WARNING
			      "only the outer quotes go, which leaves: %s. To keep all, put %s quotes around the whole value",
			      line->path, line->number, for_log(line, value),
			      quote == '"' ? "single" : "double");
		return value;
	}

	return NULL;
}

static enum value_kind kind_of(const char *name, bool in_page)
{
	if (!in_page)
		return strcasecmp(name, "message") ? WORD : PROSE;
	if (!strcasecmp(name, "text") || !strcasecmp(name, "time"))
		return PROSE;
	if (!strcasecmp(name, "command"))
		return COMMAND;

	return strcasecmp(name, "file") && strcasecmp(name, "url") ? WORD : ADDRESS;
}

/*
 * Returns the first # that starts a comment, or the end of @value. Outside a command, the
 * marks in Joe's and in 5" are no quotes: a quote opens before a word, and closes after one.
 */
static char *find_comment(char *value, enum value_kind kind)
{
	char *at, *unless_closed = NULL, before = ' ', quote = '\0';
	bool shell = kind == COMMAND;

	for (at = value; *at; at++) {
		size_t gap = blanks(at, true);
		char mark = gap ? ' ' : *at;

		if (gap) {
			at += gap - 1;
		} else if (shell && mark == '\\' && quote != '\'' && at[1]) {
			at++;
		} else if (mark == '#' && (kind == WORD || before == ' ')) {
			if (!quote)
				return at;
			unless_closed = unless_closed ?: at;
		} else if (mark == quote && (shell || !isalnum((unsigned char)at[1]))) {
			quote = '\0';
			unless_closed = NULL;
		} else if (!quote && strchr("\"'", mark) &&
			   (shell || strchr(BEFORE_QUOTE, before))) {
			quote = mark;
		}
		before = mark;
	}

	return unless_closed ?: at;
}

static char *parse_bare(const struct config_line *line, char *value, enum value_kind kind)
{
	char *hash = find_comment(value, kind);
	bool ends_word = kind == WORD && hash > value && !strchr(ASCII_BLANKS, hash[-1]);
	bool starts_word = kind != WORD && *hash && !strchr("#", hash[1]) &&
			   !blanks(hash + 1, true);
	/* Quotes nest within $(...), so after that only the shell can find the comment */
	bool nests = kind == COMMAND && value + strcspn(value, "$`") < hash;

	if (*hash && (ends_word || starts_word) && !(nests && strpbrk(hash, ")}`")))
		warnx(WARNING "'%s' is a comment. To keep it in the value, use quotes", line->path,
		      line->number, for_log(line, hash));
	if (!nests)
		*hash = '\0';

	value = trim(value, kind != PROSE);
	if (blanks(value, true))
		name_lookalike(line, value);

	return value;
}

static void parse_value(struct config_line *line, char *text, bool in_page)
{
	enum value_kind kind = kind_of(line->name, in_page);

	line->value = parse_quoted(line, text + blanks(text, true)) ?: parse_bare(line, text, kind);
	if (kind != PROSE)
		name_lookalike(line, line->value);
}

static int add_setting(struct config *config, struct config_line *line, char *value,
		       struct error *error)
{
	struct config_page *page = NULL;
	size_t index = config->count;

	if (config->page_count) {
		page = &config->pages[config->page_count - 1];
		index = page->lines + page->count - config->lines;
	}
	if (index == MAX_CONFIG_SETTINGS)
		return config_fail(error, line, "a file may have at most %u settings",
				   MAX_CONFIG_SETTINGS);
	for (size_t i = 0; !config->pages && i < index; i++)
		if (!strcasecmp(line->name, config->lines[i].name))
			return config_fail(error, line, "'%s' is set twice", line->name);

	parse_value(line, value, page);
	config->lines[index] = *line;
	++*(page ? &page->count : &config->count);

	return 0;
}

static int add_page(struct config *config, const struct config_line *line, struct error *error)
{
	struct config_page *page = &config->pages[config->page_count];

	if (strcasecmp(line->name, "[page]"))
		return config_fail(error, line, "the only kind of section is [page], not '%s'",
				   line->name);
	if (config->page_count == MAX_CONFIG_PAGES)
		return config_fail(error, line, "a file may have at most %u pages",
				   MAX_CONFIG_PAGES);

	*page = (struct config_page){ .heading = { line->path, line->number, NULL, NULL } };
	page->lines = config->page_count++ ? page[-1].lines + page[-1].count :
					     config->lines + config->count;

	return 0;
}

static int parse_line(struct config *config, char *text, unsigned int number, struct error *error)
{
	struct config_line line = { .path = config->path, .number = number };
	char *stop = text + strcspn(text, "=#");
	bool equals = *stop == '=';

	*stop = '\0';
	line.name = trim(text, true);
	name_lookalike(&line, line.name);

	if (equals)
		return add_setting(config, &line, stop + 1, error);
	if (*line.name == '[' && config->pages)
		return add_page(config, &line, error);

	return *line.name ? config_fail(error, &line, "need a line such as \"name = value\"") : 0;
}

/* A line ends with LF and any CRs before it, or with a CR that no LF follows */
static int parse_text(struct config *config, size_t len, struct error *error)
{
	unsigned int number = 1;

	for (char *rest = config->text; rest < config->text + len;) {
		char *text = rest, *end = rest + strcspn(rest, "\r\n");
		size_t returns = strspn(end, "\r");
		bool feed = end[returns] == '\n';

		/* A NUL before the file's end has ended the line early */
		if (!is_utf8(text, end - text + (!*end && end < config->text + len))) {
			fail_not_utf8(error, config->path);
			return fail(error, "%s:%u: %s", config->path, number, error->text);
		}

		rest = end + returns + feed;
		*end = '\0';
		if (parse_line(config, text, number, error))
			return -1;
		number += feed ? 1 : returns;
	}

	return 0;
}

int config_load(struct config *config, const char *path, enum config_syntax syntax,
		struct error *error)
{
	struct bytes file = { };
	int ret = bytes_read_file(&file, path, MAX_CONFIG_MIB, error);

	*config = (struct config){ .path = must_have(strdup(path)), .text = (char *)file.data };
	config->lines = must_have(malloc(MAX_CONFIG_SETTINGS * sizeof(*config->lines)));
	if (syntax == CONFIG_PAGES)
		config->pages = must_have(malloc(MAX_CONFIG_PAGES * sizeof(*config->pages)));

	if (!ret && !parse_text(config, file.len, error))
		return 0;
	config_free(config);

	return -1;
}

void config_free(struct config *config)
{
	free(config->lines);
	free(config->pages);
	free(config->path);
	free(config->text);
	*config = (struct config){ };
}
