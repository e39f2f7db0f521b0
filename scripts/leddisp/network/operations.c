// SPDX-License-Identifier: GPL-2.0-or-later
/* The operations: who may do each, and the way from its keys to the code that a command uses */

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/claim.h"
#include "displays/settings/settings.h"
#include "jobs.h"
#include "sign/timers.h"
#include "state.h"

/* How long the alert at a timer's end stands, unless "for" is given */
#define TIMER_ALERT	"10s"

/* The answer of an operation that has nothing to tell, given its result */
static struct json_object *done(int result)
{
	return result ? NULL : json_object_new_object();
}

/* For the result of a check, whose message is for the sender */
static int checked(int result, struct error *error)
{
	if (result)
		error->status = REFUSED;

	return result;
}

/* The message of a system's failure may name a path, so it goes to the log alone */
static int log_failure(struct error *error)
{
	log_line("%s", error->text);

	return fail_with(error, FAILED,
			 "the sign has failed; 'journalctl -u leddisp-serve' says why");
}

/* For the result of a function of push.h */
static int pushed(int result, struct error *error)
{
	if (!result)
		return 0;
	if (error->status != PUSH_REFUSED && error->status != PUSH_MISSING &&
	    error->status != PUSH_FULL)
		return log_failure(error);
	error->status = error->status == PUSH_MISSING ? MISSING : REFUSED;

	return -1;
}

static int missing(const struct request *request, struct error *error)
{
	return fail_with(error, MISSING, "there is no display '%s'", request->display);
}

static int need_display(const struct request *request, struct error *error)
{
	return display_name_exists(request->display) ? 0 : missing(request, error);
}

static int forbid(const struct request *request, struct error *error)
{
	return fail_with(error, FORBIDDEN, "a guest may only look, alert, and keep the page '%s'",
			 request->sender);
}

static int need_owner(const struct request *request, struct error *error)
{
	return request->guest ? forbid(request, error) : need_display(request, error);
}

static int need_page(const struct request *request, struct error *error)
{
	if (request->guest && strcmp(request->page, request->sender))
		return forbid(request, error);

	return need_display(request, error);
}

struct json_object *op_displays([[maybe_unused]] const struct request *request,
				[[maybe_unused]] struct error *error)
{
	struct json_object *list = json_object_new_array();

	for_each_name(display, folder_list(DISPLAYS)) {
		struct json_object *state = state_read(display);

		if (state)
			json_object_array_add(list, state);
	}

	return list;
}

struct json_object *op_state(const struct request *request, struct error *error)
{
	struct json_object *state = need_display(request, error) ? NULL :
				    state_read(request->display);

	if (!state)
		missing(request, error);

	return state;
}

static int apply_keys(const struct request *request, struct error *error)
{
	const struct config_line message = { .name = "message",
					     .value = keys_value(&request->keys, "text") };
	const struct keys *keys = &request->keys;
	struct settings_plan plan;

	if (keys_value(keys, "zone") || keys_value(keys, "night") ||
	    keys_value(keys, "night_brightness"))
		return fail_with(error, REFUSED,
				 "zones and the night are set in the display's file");
	if (!keys->count)
		return fail_with(error, REFUSED, "name a setting, as in {\"brightness\": 3}");

	return checked(settings_check(&plan, request->display, NULL,
				      keys->plain ? &message : keys->lines, keys->count, error) ||
		       settings_apply(&plan, error), error);
}

struct json_object *op_set(const struct request *request, struct error *error)
{
	if (need_owner(request, error) || apply_keys(request, error))
		return NULL;

	return op_state(request, error);
}

struct json_object *op_set_quietly(const struct request *request, struct error *error)
{
	return done(need_owner(request, error) || apply_keys(request, error));
}

struct json_object *op_pages(const struct request *request, struct error *error)
{
	struct json_object *list;
	struct listing listing;

	if (need_display(request, error) ||
	    pushed(listing_read(&listing, request->display, false, error), error))
		return NULL;

	list = json_object_new_array();
	for (size_t i = 0; i < listing.count; i++)
		json_object_array_add(list, state_of_page(&listing.pages[i]));
	listing_free(&listing);

	return list;
}

struct json_object *op_page_put(const struct request *request, struct error *error)
{
	return done(need_page(request, error) ||
		    pushed(push_page(request->display, request->page, request->keys.lines,
				     request->keys.count, error), error));
}

struct json_object *op_page_delete(const struct request *request, struct error *error)
{
	return done(need_page(request, error) ||
		    pushed(push_delete(request->display, request->page, error), error));
}

struct json_object *op_next(const struct request *request, struct error *error)
{
	return done(need_owner(request, error) ||
		    pushed(push_next(request->display, error), error));
}

/* The answer goes out before the job's process has opened this file, so it is tried here */
static int need_right(const char *display, const char *file, struct error *error)
{
	int fd = sysfs_open(DISPLAYS, display, file, O_WRONLY);

	if (fd >= 0)
		return close(fd);
	display_error(error, display, file, errno);

	return log_failure(error);
}

static int take_truth(const struct config_line *line, bool *truth, struct error *error)
{
	if (truth_parse(line->value, truth))
		return 0;

	return fail_with(error, REFUSED, "%s is yes or no, not '%s'", line->name, line->value);
}

/* Lays the keys over the defaults in @alert. Only a timer has a @time. */
static int take_alert(const struct keys *keys, struct alert_order *alert, const char **time,
		      struct error *error)
{
	for (size_t i = 0; i < keys->count; i++) {
		const struct config_line *line = &keys->lines[i];

		if (time && (keys->plain || !strcasecmp(line->name, "time")))
			*time = line->value;
		else if (!strcasecmp(line->name, "text"))
			alert->text = line->value;
		else if (!strcasecmp(line->name, "for"))
			alert->time = line->value;
		else if (!is_one_of("blink,wake", line->name))
			return fail_with(error, REFUSED, "%s text, for, blink and wake, not '%s'",
					 time ? "a timer takes time," : "an alert takes",
					 line->name);
		else if (take_truth(line, strcasecmp(line->name, "wake") ? &alert->blink :
									   &alert->wake, error))
			return -1;
	}

	return 0;
}

struct json_object *op_alert(const struct request *request, struct error *error)
{
	struct alert_order alert = { .text = "" };
	int64_t ns;

	return done(need_display(request, error) ||
		    take_alert(&request->keys, &alert, NULL, error) ||
		    checked(alert_check(alert.text, alert.time, &ns, error), error) ||
		    need_right(request->display, "alert/" CLAIM_FILE, error) ||
		    jobs_alert(request, &alert, error));
}

/* A process that has only just been started would miss the dismissal, so ours are ended too */
struct json_object *op_dismiss(const struct request *request, struct error *error)
{
	if (need_display(request, error))
		return NULL;

	jobs_end(JOB_ALERT, request->display, request->guest ? request->sender : NULL);

	return done(!request->guest && pushed(alerts_dismiss(request->display, error), error));
}

struct json_object *op_timer(const struct request *request, struct error *error)
{
	struct alert_order alert = { .text = "", .time = TIMER_ALERT, .blink = true, .wake = true };
	const char *time = "";
	int64_t length, ns;

	if (need_owner(request, error) || take_alert(&request->keys, &alert, &time, error))
		return NULL;
	if (!*alert.text)
		alert.text = NULL;

	return done(checked(timer_parse(time, &length, error) ||
			    timer_check_display(request->display, error) ||
			    alert_check(alert.text ?: "-", alert.time, &ns, error), error) ||
		    need_right(request->display, CLAIM_FILE, error) ||
		    jobs_timer(request, length, &alert, error));
}

struct json_object *op_timer_end(const struct request *request, struct error *error)
{
	if (need_owner(request, error))
		return NULL;
	jobs_end(JOB_TIMER, request->display, NULL);

	return done(0);
}
