// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes, stores and compares tokens */

#include <string.h>
#include <sys/random.h>

#include "folder.h"
#include "invitations.h"

#define ENDING		".token"
#define HEX		"0123456789abcdef"

int invitation_check_name(const char *name, struct error *error)
{
	if (is_plain_name(name, MAX_SENDER))
		return 0;

	return fail_usage(error, "a name has 1 to %u of a-z, A-Z, 0-9, - and _, unlike '%s'",
			  MAX_SENDER, name);
}

static bool is_token(const char *text)
{
	return strspn(text, HEX) == TOKEN_DIGITS && !text[TOKEN_DIGITS];
}

/* The parser's message is dropped, since it may quote the token */
static bool load(struct invitation *invitation, const char *path)
{
	bool has_token = false, has_role = false, whole;
	struct config config;
	struct error unused;

	if (config_load(&config, path, CONFIG_PLAIN, &unused))
		return false;

	for (const struct config_line *line = config.lines; line < config.lines + config.count;
	     line++) {
		if (!strcasecmp(line->name, "guest")) {
			has_role = truth_parse(line->value, &invitation->guest);
		} else if (!strcasecmp(line->name, "token") && is_token(line->value)) {
			memcpy(invitation->token, line->value, sizeof(invitation->token));
			has_token = true;
		}
	}
	whole = has_token && has_role && config.count == 2;
	config_free(&config);

	return whole;
}

void invitations_load(struct invitations *invitations)
{
	invitations->count = 0;
	for_each_name(name, folder_list(SERVE_FOLDER)) {
		const char *path = formatted(SERVE_FOLDER "/%s", name);
		struct invitation invitation = { };
		char *ending = strrchr(name, '.');

		if (!ending || strcmp(ending, ENDING) || invitations->count == MAX_INVITATIONS)
			continue;
		*ending = '\0';
		if (!is_plain_name(name, MAX_SENDER) || !load(&invitation, path)) {
			log_line("%s is damaged or cannot be read, and admits nobody", path);
			continue;
		}
		strcpy(invitation.name, name);
		invitations->all[invitations->count++] = invitation;
	}
}

struct invitation *invitations_match(struct invitations *invitations, const char *token)
{
	struct invitation *found = NULL;

	if (strlen(token) != TOKEN_DIGITS)
		return NULL;

	for (size_t i = 0; i < invitations->count; i++) {
		unsigned int difference = 0;

		for (size_t n = 0; n < TOKEN_DIGITS; n++) {
			difference |= token[n] ^ invitations->all[i].token[n];

			/* This keeps the compiler from ending the loop at the first difference */
			__asm__("" : "+r"(difference));
		}
		if (!difference)
			found = &invitations->all[i];
	}

	return found;
}

struct invitation *invitations_find(struct invitations *invitations, const char *name)
{
	for (size_t i = 0; i < invitations->count; i++)
		if (!strcmp(invitations->all[i].name, name))
			return &invitations->all[i];

	return NULL;
}

int invitation_store(struct invitation *invitation, struct error *error)
{
	uint8_t bytes[TOKEN_DIGITS / 2];

	if (getentropy(bytes, sizeof(bytes)))
		return fail_errno(error, "cannot make a token");
	for (size_t i = 0; i < sizeof(bytes); i++)
		sprintf(invitation->token + 2 * i, "%02x", bytes[i]);

	return folder_write(formatted("%s" ENDING, invitation->name),
			    formatted("token = %s\nguest = %s\n", invitation->token,
				      invitation->guest ? "yes" : "no"), error);
}

int invitation_remove(const char *name, struct error *error)
{
	return folder_remove(formatted("%s" ENDING, name), error);
}
