/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of "leddisp test", which finds out from the user how a display is wired */
#ifndef WIRING_H
#define WIRING_H

#include "base/claim.h"
#include "displays/devices/advice.h"
#include "displays/devices/devices.h"
#include "displays/settings/settings.h"

#define SEGMENTS_PICTURE	"\n   aaa\n  f   b\n   ggg\n  e   c\n   ddd  p\n"

/* While the user thinks, the pattern and the claims are looked after this often */
#define WATCH_MS	200

/* The display under test. Changes to an added one show at once, and are stored only at the end. */
struct trial {
	struct device first, now;	/* Its parameters at the start, and with the changes */
	struct display display;		/* Its frame is the pattern that should show */
	struct snapshot *snapshot;	/* What it showed before the pattern */
	bool changed;
	struct claim claims[1 + MAX_ZONES];	/* On it and on its zones */
	unsigned int claim_count;
	int signals;			/* Readable once a signal has come that counts as "q" */
	uint8_t shown[MAX_FRAME];	/* The frame as it read back with the pattern */
	unsigned int overwritten;	/* How often something else has replaced the pattern */
};

/* What is printed about the display. On a small terminal it takes several screens. */
enum { PART_PATTERN, PART_LIST, PART_CHART, PARTS };

struct screens {
	struct advice advice;
	char *parts[PARTS];
	unsigned int next;	/* The part with which the next screen begins */
};

/* pattern.c: draws the test pattern into the display's frame */
void pattern_make(struct display *display, const struct device *device);

/* Lights the bit @segment of every digit instead */
void pattern_make_segment(struct display *display, const struct device *device,
			  unsigned int segment);

/*
 * Lights one LED on each board of @width digits: @segment is eight times its digit, plus its bit,
 * with the board standing upright. Returns false if no frame can light it.
 */
bool pattern_make_output(struct display *display, const struct device *device, unsigned int width,
			 unsigned int segment);

/*
 * trial.c: @name is the user's, or NULL for the only display. From now on a signal does not
 * kill the program.
 */
int trial_begin(struct trial *trial, const char *name, struct error *error);

/* Tells whether it is a member of a group that none of our overlays has made */
bool trial_is_in_own_tree(const struct trial *trial);

/* Sends the display's frame to the LEDs, and makes programs such as "leddisp clock" wait */
int trial_show(struct trial *trial, struct error *error);

/* Sends it again if something else has replaced it, and returns whether that was so */
bool trial_keep_pattern(struct trial *trial);

/* Makes the display anew with these further @parameters. After a failure it is unchanged. */
int trial_change(struct trial *trial, const char *parameters, struct error *error);

/* These store the changes for each boot, or take them back */
int trial_store(struct trial *trial, struct error *error);
int trial_revert(struct trial *trial, struct error *error);

/* screens.c: @screens starts as zeros, and may be made again after each change */
void screens_make(struct screens *screens, const struct trial *trial);
void screens_print_next(struct screens *screens);
void screens_free(struct screens *screens);

/* prompt.c: call this before anything is read */
void prompt_begin(void);
bool prompt_is_interactive(void);

/*
 * Returns the answer without the blanks around it, which lasts until the next question. For "?" it
 * prints @help and asks again. Returns NULL at the end of the input, and from the time when the
 * user has quit with "q".
 */
const char *prompt_ask(struct trial *trial, const char *question, const char *help);
bool prompt_has_quit(void);

/*
 * segments.c: lights each segment in turn, asks which the user sees, and works out the parameter
 * @order. That is left as it is if the segments are right, or if the user quits.
 */
int segments_ask(struct trial *trial, char order[MAX_VALUE + 1], struct error *error);

/* outputs.c: the same for an MM5450 */
int outputs_ask(struct trial *trial, char order[MAX_VALUE + 1], struct error *error);

#endif /* WIRING_H */
