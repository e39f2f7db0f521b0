// SPDX-License-Identifier: GPL-2.0-or-later
/* leddisp invite: makes, lists and revokes the tokens of the web page and the API */

#include <qrencode.h>
#include <unistd.h>

#include "base/commands/commands.h"
#include "network/folder.h"
#include "network/http/http.h"

/* The light modules that a QR code needs around it */
#define QUIET_ZONE	4

#define WHITE_ON_BLACK	"\033[97;40m"
#define PLAIN		"\033[m"

static bool is_light(const QRcode *code, int x, int y)
{
	return x < 0 || y < 0 || x >= code->width || y >= code->width ||
	       !(code->data[y * code->width + x] & 1);
}

/* A character is two modules, one above the other. Its ink is the light ones. */
static void print_qr_code(const char *text)
{
	static const char * const blocks[] = { " ", "▀", "▄", "█" };
	QRcode *code = QRcode_encodeString8bit(text, 0, QR_ECLEVEL_L);
	bool terminal = isatty(STDOUT_FILENO);

	if (!code)
		err(1, "cannot make the QR code");

	for (int y = -QUIET_ZONE; y < code->width + QUIET_ZONE; y += 2) {
		fputs(terminal ? WHITE_ON_BLACK : "", stdout);
		for (int x = -QUIET_ZONE; x < code->width + QUIET_ZONE; x++)
			fputs(blocks[is_light(code, x, y) | is_light(code, x, y + 1) << 1], stdout);
		puts(terminal ? PLAIN : "");
	}
	QRcode_free(code);
}

static void print_invitation(const struct site *site, const struct invitation *invitation)
{
	char start[MAX_LINK], link[MAX_LINK + sizeof("/#") + TOKEN_DIGITS];

	link_best(site, start);
	snprintf(link, sizeof(link), "%s/#%s", start, invitation->token);
	print_qr_code(link);
	printf("\nScan the code with a phone, or open:\n\n  %s\n\n", link);
	if (link_other(site, start))
		printf("If the phone does not find that name:\n\n  %s/#%s\n\n", start,
		       invitation->token);

	if (invitation->guest)
		printf("Whoever has the link can look, alert, and keep the page '%s'.\n",
		       invitation->name);
	else
		puts("Whoever has the link can change what the displays show.");
	printf("To end that: sudo leddisp invite --revoke %s\n", invitation->name);
}

static struct {
	bool guest, list;
	const char *revoke;
} given;

/* A name that is invited already gets its link again, as for a second phone */
static void invite_name(struct invitations *invitations, const char *name)
{
	struct invitation new = { .guest = given.guest };
	const struct invitation *old = invitations_find(invitations, name);
	struct error error;
	struct site site;

	if (old && old->guest != given.guest)
		errx(1,
		     "%s is invited already, and is %s guest. First run 'sudo leddisp invite --revoke %s'",
		     name, old->guest ? "a" : "no", name);
	if (!old && invitations->count == MAX_INVITATIONS)
		errx(1, "%u are invited already, which is the limit. Revoke one first",
		     MAX_INVITATIONS);

	snprintf(new.name, sizeof(new.name), "%s", name);
	if (site_load(&site, &error) || (!old && invitation_store(&new, &error)) ||
	    folder_start_service(&error))
		die(&error);
	if (has_systemd() && !link_works(&site))
		errx(1,
		     "%s is invited, but the page does not answer. See 'journalctl -u leddisp-serve', and then run this again",
		     name);

	link_announce(&site);
	print_invitation(&site, old ?: &new);
}

static void revoke_name(struct invitations *invitations, const char *name)
{
	struct error error;

	/* A damaged file goes too */
	if (invitation_remove(name, &error))
		die(&error);
	if (!invitations_find(invitations, name))
		errx(1, "%s is not invited; see 'sudo leddisp invite --list'", name);

	if (invitations->count == 1) {
		link_announce(NULL);
		puts("Nobody is invited now, so the port is closed.");
	}
}

static int cmd_invite(char **words)
{
	const char *name = given.revoke ?: *words;
	struct invitations invitations;
	struct error error;

	if (!!*words + !!given.revoke + given.list != 1 || (*words ? !!words[1] : given.guest))
		usage_error("invite takes one name, as in 'invite me'; or --list, or --revoke");
	if ((name && invitation_check_name(name, &error)) || folder_lock(&error))
		die(&error);

	invitations_load(&invitations);
	if (given.revoke)
		revoke_name(&invitations, name);
	else if (name)
		invite_name(&invitations, name);

	for (size_t i = 0; given.list && i < invitations.count; i++)
		printf("%-16s %s\n", invitations.all[i].name,
		       invitations.all[i].guest ? "guest" : "owner");

	return 0;
}

static const struct command_option options[] = {
	OPTION_FLAG(0, "guest", &given.guest, "may only look, alert, and keep the page NAME"),
	OPTION_FLAG(0, "list", &given.list, "list who is invited"),
	OPTION_TEXT(0, "revoke", "NAME", &given.revoke, "end that invitation at once"),
	{ }
};

const struct command program_command = {
	.name = "invite",
	.arguments = "[--guest] NAME | --list | --revoke NAME",
	.summary = INVITE_SUMMARY,
	.options = options,
	.run = cmd_invite,
};
