// SPDX-License-Identifier: GPL-2.0
/* Works out a format that has no name, from the number that the instrument's display shows */

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "others.h"
#include "scales/instruments/frame.h"
#include "words.h"

#define MAX_GUESSES	8
#define METERS_OVERLOAD	"[-+ ]*(9\\.9[0-9]*[Ee]\\+37|1\\.?0*[Ee]\\+0*9)"
#define TWO_PLACES	"that number stands in more than one place. Try with a load and a tare that make all its numbers differ"
#define MIXED_LINES	"lines of one shape seem to hold different things, and nothing tells them apart"

/* The lines in which the number stands in one place */
struct guess {
	struct shape shape;
	unsigned int decimals;
	bool exponent, comma;
	const struct checksum *checksum;
	char line[MAX_LINE + 1];	/* The first of them */
	size_t len;
};

struct guesses {
	struct guess each[MAX_GUESSES];
	unsigned int count, lines;
	const struct checksum *checksum;	/* That of the line in hand, or NULL */
	bool nearly;		/* A number within a tenth of the right one will do */
};

/* Copies the reader's last line from behind its STX. Returns its length, or 0 if it is too long. */
static size_t copy_line(const struct reader *reader, char line[MAX_LINE + 1])
{
	const uint8_t *data = reader->line.data, *stx = memchr(data, *STX, reader->line.len);
	size_t skipped = stx ? stx + 1 - data : 0, len = reader->line.len - skipped;

	len = len > MAX_LINE ? 0 : len;
	memcpy(line, data + skipped, len);
	line[len] = '\0';

	return len;
}

/* Tells whether the number is @shows, and with how many implied decimals */
static bool is_shown(const struct number *number, const char *shows, bool nearly,
		     unsigned int *decimals)
{
	bool exponent = number->exponent < number->end;
	const char *dot = strchr(shows, '.');
	char field[MAX_LINE + 8], text[MAX_TEXT];
	size_t len;

	*decimals = dot && !number->mark && !exponent ? strlen(dot + 1) : 0;
	if (*decimals > MAX_DECIMALS)
		return false;

	len = sprintf(field, exponent ? "%.*s" : "%.*sE-%u", (int)(number->end - number->start),
		      number->start, *decimals);
	if (number->mark)
		*(char *)memchr(field, number->mark, len) = '.';
	text[number_read((uint8_t *)field, len, text)] = '\0';

	if (nearly)
		return atof(text) / atof(shows) > 0.9 && atof(text) / atof(shows) < 1.1;

	return *decimals || !*text ? !strcmp(text, shows) : reading_agrees(text, shows, exponent);
}

/* Returns whether the number was @shows */
static bool try_number(struct guesses *guesses, const char *line, size_t len,
		       const struct number *number, const char *shows)
{
	struct guess *guess = guesses->each;
	unsigned int decimals;
	struct shape shape;

	if (!is_shown(number, shows, guesses->nearly, &decimals))
		return false;

	guesses->lines++;
	shape_of_line(&shape, line, len, number, guesses->checksum);
	for (; guess < guesses->each + guesses->count; guess++)
		if (guess->checksum == guesses->checksum && shape_merge(&guess->shape, &shape))
			return true;
	if (guesses->count == MAX_GUESSES)
		return true;

	*guess = (struct guess){
		.shape = shape, .decimals = decimals, .exponent = number->exponent < number->end,
		.comma = number->mark == ',', .checksum = guesses->checksum, .len = len,
	};
	memcpy(guess->line, line, len);
	guesses->count++;

	return true;
}

static void try_line(struct guesses *guesses, const char *line, size_t len, const char *shows)
{
	const char *end = line + len - (guesses->checksum ? guesses->checksum->width : 0);

	for (const char *at = line; at < end;) {
		struct number number, with_comma;

		if (!number_at(at, end, '.', &number)) {
			at++;
			continue;
		}

		/* A comma may be the decimal mark, or end a field */
		number_at(at, end, ',', &with_comma);
		at = number.end;
		if (number.digits > line && number.digits[-1] == '.')
			continue;
		if (!number.mark || *number.end != '.')
			try_number(guesses, line, len, &number, shows);
		if (with_comma.mark && *with_comma.end != '.' &&
		    try_number(guesses, line, len, &with_comma, shows))
			at = with_comma.end;
	}
}

/* Finds the places in which the number stood, in lines that have the finding's end */
static void find_guesses(const struct capture *capture, const char *shows, struct finding *finding,
			 struct guesses *guesses)
{
	struct custom_format custom __cleanup(custom_free) = { };
	char line[MAX_LINE + 1];
	struct reader reader;

	guesses->count = 0;
	guesses->lines = 0;
	strcpy(finding->match, ".*");
	if (!finding_open(finding, &reader, &custom))
		return;

	custom.text = true;
	for (size_t i = 0, len; i < capture->len; i++) {
		if (reader_byte(&reader, capture_byte(capture, i)) != READING)
			continue;

		len = copy_line(&reader, line);
		guesses->checksum = guess_checksum(line, len, len < reader.line.len);
		try_line(guesses, line, len, shows);
	}
}

/* Reads the capture as the guess would. Collects the other lines, and returns a doubt or NULL. */
static const char *check(const struct capture *capture, const struct guess *guess,
			 const char *shows, struct finding *finding)
{
	unsigned int unmatched = 0, hits = 0, jumps = 0, neighbours = 0;
	bool was_near = true, was_reading = false;
	struct custom_format custom __cleanup(custom_free) = { };
	struct others others = { };
	char line[MAX_LINE + 1];
	struct reader reader;

	if (!finding_open(finding, &reader, &custom))
		return finding->doubt;

	for (size_t i = 0; i < capture->len; i++) {
		bool in_step = reader.in_step;
		enum verdict verdict = reader_byte(&reader, capture_byte(capture, i));
		double ratio;

		if (verdict == UNKNOWN && !reader.len) {
			unmatched++;
			was_reading = false;
			if (in_step)
				others_add(&others, line, copy_line(&reader, line), guess->line,
					   guess->len);
		}
		if (verdict != READING)
			continue;

		ratio = atof(reader.text) / atof(shows);
		hits += reading_agrees(reader.text, shows, guess->exponent);
		jumps += others.readings++ && was_near != (ratio > 0.8 && ratio < 1.25);
		was_near = ratio > 0.8 && ratio < 1.25;
		neighbours += was_reading;
		was_reading = true;
		others.last = NULL;
		memcpy(finding->reading, reader.text, MAX_TEXT);
	}
	finding->frames = others.readings;
	others_ignore(&others, finding);

	/* As gross, tare and net would, on lines of one shape */
	if ((jumps >= 3 && 2 * jumps >= hits) || (neighbours && unmatched > finding->frames))
		return MIXED_LINES;

	return hits && finding->frames > 1 ? NULL :
	       "fewer than two lines came with that number's shape";
}

/* Reads the capture with the finding, and notes its last reading. Counts each verdict. */
static void replay(const struct capture *capture, struct finding *finding,
		   unsigned int counts[READING + 1])
{
	struct custom_format custom __cleanup(custom_free) = { };
	struct reader reader;
	bool opened = finding_open(finding, &reader, &custom);

	for (size_t i = 0; opened && i < capture->len; i++) {
		enum verdict verdict = reader_byte(&reader, capture_byte(capture, i));

		counts[verdict]++;
		if (verdict == READING)
			strcpy(finding->reading, reader.text);
	}
}

/*
 * Lets as many kinds of word vary as can. None may make a reading of a line that is ignored, as a
 * ticket's gross weight is. Another unit may have other decimals, so these must be sent.
 */
static void add_words(const struct capture *capture, struct guess *guess, struct finding *finding)
{
	unsigned int heard[READING + 1] = { [READING] = finding->frames };
	unsigned int may = guess->decimals ? ALL_WORDS & ~WORD_UNIT : ALL_WORDS;
	struct shape shape;
	struct words words;

	words_find(&guess->shape, &words);
	if (!words.count)
		return;
	if (*finding->ignore) {
		heard[READING] = 0;
		replay(capture, finding, heard);
	}

	for (int kinds = may; kinds >= 0; kinds--) {
		unsigned int counts[READING + 1] = { };

		shape = guess->shape;
		if (kinds & ~may || !words_write(&shape, &words, kinds, finding))
			continue;

		replay(capture, finding, counts);
		if (counts[IGNORED] == heard[IGNORED] && counts[READING] >= heard[READING]) {
			guess->shape = shape;
			return;
		}
	}

	words.count = 0;
	words_write(&guess->shape, &words, 0, finding);
	replay(capture, finding, heard);
}

/* A meter sends a huge number in place of an overload */
static void write_fault(const struct guess *guess, struct finding *finding)
{
	strcpy(finding->fault, "^");
	if (!guess->exponent ||
	    !shape_print(&guess->shape, 0, shape_reading(&guess->shape), finding->fault,
			 sizeof(finding->fault)) ||
	    !append(finding->fault, sizeof(finding->fault), "%s", METERS_OVERLOAD))
		*finding->fault = '\0';
}

/* Lines with nearly the same number may show how the status changes while the load moves */
static void add_motion(const struct capture *capture, const char *shows, struct finding *finding,
		       struct guess *guess)
{
	struct guesses near;

	near.nearly = true;
	find_guesses(capture, shows, finding, &near);
	for (struct guess *each = near.each; each < near.each + near.count; each++)
		if (each->checksum == guess->checksum && !shape_alternates(&each->shape) &&
		    shape_merge(&each->shape, &guess->shape))
			guess->shape = each->shape;
}

/* The number must nearly always stand in one place. Without a tare, a ticket's net is chosen. */
static struct guess *choose(struct guesses *guesses)
{
	struct guess *net = NULL;
	unsigned int nets = 0;

	for (struct guess *each = guesses->each; each < guesses->each + guesses->count; each++) {
		if (5 * each->shape.lines >= 4 * guesses->lines)
			return each;
		if (line_matches("^ *(NET|Net|net)", each->line) && !nets++)
			net = each;
	}

	return nets == 1 ? net : NULL;
}

void infer(const struct capture *capture, const char *shows, struct finding *finding)
{
	static const char * const ends[] = { "", "\4", ";", "#", "!", "|", "*", ">", NULL };
	struct guesses guesses;
	struct guess *guess;

	finding->doubt = "zero tells nothing about a format that has no name. Put a load on";
	if (atof(shows) == 0)
		return;

	/* A checksum behind the ETX is a part of the line only if the CR ends that */
	guesses.nearly = false;
	finding->end = "\r";
	find_guesses(capture, shows, finding, &guesses);
	guess = choose(&guesses);
	if (!guess || !guess->checksum || guess->line[guess->len - 3] != *ETX)
		guesses.count = 0;

	for (const char * const *end = ends; *end && !guesses.count; end++) {
		finding->end = **end ? *end : NULL;
		find_guesses(capture, shows, finding, &guesses);
	}
	finding->doubt = "no line holds the number of --shows";
	if (!guesses.count)
		return;

	guess = choose(&guesses);
	finding->quality = QUALITY_FRAMES;
	finding->doubt = TWO_PLACES;
	if (!guess || shape_alternates(&guess->shape))
		return;

	add_motion(capture, shows, finding, guess);
	finding->decimals = guess->decimals;
	finding->comma = guess->comma;
	finding->checksum = guess->checksum;
	finding->doubt = "its lines are too long to describe";
	if (!shape_print_line(&guess->shape, finding->match, sizeof(finding->match)))
		return;

	finding->doubt = check(capture, guess, shows, finding);
	if (!finding->doubt)
		add_words(capture, guess, finding);
	write_fault(guess, finding);
}
