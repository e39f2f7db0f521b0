// SPDX-License-Identifier: GPL-2.0
/* Finds the speed and the format of what is on a port: by listening, and by asking if it may */

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "scanner.h"

#define FIRST_MS	2000
#define GLANCE_MS	300
#define STEP_MS		100

/* How long to wait for a slow instrument's first byte, and how long for the user's answer */
#define PATIENT_MS	35000
#define QUESTION_MS	120000

#define NOTHING_READ	"nothing came that could be read. Check the cable; or set the instrument to send by itself, or press its print key a few times meanwhile. If you know its speed, --speed lets more be tried"
#define NOTHING_SENT	"nothing came, and nothing was sent. Check the cable; or set the instrument to send by itself, or press its print key a few times meanwhile. If it must be asked for each reading, give --ask"

/* What 8N1 cannot receive */
static const char * const other_formats[] = { "8E1", "8O1", "7N1" };

static size_t count_errors(const struct capture *capture)
{
	size_t errors = 0;

	for (size_t i = 0; i < capture->len; i++)
		errors += capture->bytes[i] == LINE_ERROR;

	return errors;
}

/* With a parity bit too many, the bytes that have no line error are still text */
static bool is_text_with_errors(const struct capture *capture)
{
	size_t errors = count_errors(capture);
	struct capture copy = *capture;

	return errors && 100 * (capture->len - errors) <=
			 (capture_guess_parity(&copy) + 10) * capture->len;
}

/* Takes the user's answer, if it has come. Only a yes agrees. */
static void take_answer(struct scanner *s)
{
	char answer[16] = "";

	if (poll(&(struct pollfd){ STDIN_FILENO, POLLIN, 0 }, 1, 0) <= 0)
		return;

	s->questioning = false;
	if (fgets(answer, sizeof(answer), stdin)) {
		answer[strcspn(answer, "\r\n")] = '\0';
		s->agreed = is_one_of("y,yes", answer);
	}
	if (!s->agreed)
		fputs("Nothing is sent. Still listening.\n", stderr);
}

/* Waits for a first byte. An open question waits with it, and lapses when a byte comes. */
static void await_byte(struct scanner *s, unsigned int ms)
{
	for (unsigned int waited = 0; !s->capture.len && !s->failed && !s->agreed &&
	     waited < (s->questioning ? QUESTION_MS : ms); waited += STEP_MS) {
		listen_for(s, STEP_MS);
		if (s->questioning)
			take_answer(s);
	}

	if (s->questioning)
		fputs("\nNo answer is needed any more. Nothing is sent.\n", stderr);
	s->questioning = false;
}

static void listen_at(struct scanner *s, const char *speed, unsigned int ms, struct scan *result)
{
	if (!tune(s, speed, "8N1"))
		return;

	await_byte(s, ms);
	if (!s->heard)
		return;

	listen_well(s, result);
	if (s->settled || s->scan->format || !is_text_with_errors(&s->capture))
		return;

	for (size_t i = 0; i < ARRAY_SIZE(other_formats) && !s->settled; i++)
		if (tune(s, speed, other_formats[i]))
			listen_well(s, result);
}

/* Listens at each speed, and at the first for up to @first_ms */
static void sweep(struct scanner *s, unsigned int first_ms, struct scan *result)
{
	size_t count = s->scan->speed ? 1 : SCAN_SPEEDS, silent = 0;

	/* A slow instrument may be heard first at a later speed; the earlier are then retried */
	for (size_t i = 0; i < count + silent && !s->settled; i++) {
		listen_at(s, s->scan->speed ?: scan_speeds[i % count].speed,
			  i ? GLANCE_MS : first_ms, result);
		silent = s->heard ? silent : (i + 1) % count;
	}
}

/* The instrument is slow, waits for its print key, or must be asked. Returns true if it was. */
static bool scan_silent(struct scanner *s, struct scan *result)
{
	int64_t start = now_ns(), left_ms;

	fprintf(stderr, "%s is silent. If the instrument has a print key, press it a few times.\n",
		s->port->path);
	s->questioning = !s->scan->ask && isatty(STDIN_FILENO);
	if (s->questioning) {
		print_requests("It can also be asked", s->scan->speed);
		fputs("Another device may obey them: say no if it can move or switch anything.\n"
		      "Send them? [y/N] ", stderr);
	}
	if (!s->scan->ask)
		sweep(s, PATIENT_MS, result);
	if (s->heard || !(s->scan->ask || s->agreed))
		return false;

	print_requests("Now asking it", s->scan->speed);
	ask_all(s, result);

	/* What came meanwhile may have been a slow instrument's frame, heard at a wrong speed */
	left_ms = PATIENT_MS - (s->heard ? 0 : (now_ns() - start) / NS_PER_MS);
	s->heard = false;
	s->agreed = false;
	if (left_ms > 0)
		sweep(s, left_ms, result);

	return true;
}

int scan_port(struct port *port, struct scan *scan, struct error *error)
{
	struct scanner s = { .port = port, .scan = scan, .error = error };
	struct uart first = { .marks = true };
	struct scan result = *scan;
	bool asked;

	if (uart_parse(&first, scan->speed ?: scan_speeds[0].speed, scan->format ?: "8N1", error) ||
	    uart_set(port, &first, error))
		return -1;

	fprintf(stderr, "Listening to %s\n", port->path);
	sweep(&s, FIRST_MS, &result);
	asked = !s.heard && !s.failed && scan_silent(&s, &result);

	if (!result.finding.doubt && !result.finding.frames)
		result.finding.doubt = asked || s.heard ? NOTHING_READ : NOTHING_SENT;
	*scan = result;

	return -s.failed;
}
