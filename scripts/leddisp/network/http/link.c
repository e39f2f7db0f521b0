// SPDX-License-Identifier: GPL-2.0-or-later
/* How a phone finds the page: the link, and the announcement through Avahi */

#include <net/if.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "http.h"

#define AVAHI_RUNS	ROOT "/run/avahi-daemon/pid"
#define AVAHI_FILE	ROOT "/etc/avahi/services/leddisp.service"

#define TRIES		100
#define TRY_US		100000

static void format(const struct site *site, const char *host, char link[MAX_LINK])
{
	bool ipv6 = strchr(host, ':');

	snprintf(link, MAX_LINK, "%s://%s%s%s:%u", site->certificate ? "https" : "http",
		 ipv6 ? "[" : "", host, ipv6 ? "]" : "", site->port);
}

static bool has_address(const struct site *site)
{
	char text[INET6_ADDRSTRLEN];

	return !IN6_IS_ADDR_UNSPECIFIED(&site->address) &&
	       strcmp(address_format(&site->address, text), "0.0.0.0");
}

/* The kernel lists the board's own interfaces before those of containers and tunnels */
static bool first_ipv4(char text[INET6_ADDRSTRLEN])
{
	struct ifaddrs *all, *one;
	struct in6_addr address;

	if (getifaddrs(&all))
		return false;
	for (one = all; one; one = one->ifa_next)
		if ((one->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) == IFF_RUNNING &&
		    address_of(one->ifa_addr, &address) && IN6_IS_ADDR_V4MAPPED(&address))
			break;
	if (one)
		address_format(&address, text);
	freeifaddrs(all);

	return one;
}

/* A name outlasts the address that the router has lent, but only Avahi makes it known */
void link_best(const struct site *site, char link[MAX_LINK])
{
	char host[NAME_MAX + 1] = "";

	if (*site->host) {
		memcpy(host, site->host, sizeof(host));
	} else if (has_address(site)) {
		address_format(&site->address, host);
	} else if (!access(AVAHI_RUNS, F_OK) || !first_ipv4(host)) {
		gethostname(host, HOST_NAME_MAX);
		memcpy(host + strcspn(host, "."), ".local", sizeof(".local"));
	}
	format(site, host, link);
}

bool link_other(const struct site *site, char link[MAX_LINK])
{
	char host[INET6_ADDRSTRLEN];

	if (*site->host || has_address(site) || access(AVAHI_RUNS, F_OK) || !first_ipv4(host))
		return false;
	format(site, host, link);

	return true;
}

bool link_works(const struct site *site)
{
	struct in6_addr address = site->address;
	struct sockaddr_storage own;
	bool works = false;
	socklen_t len;

	if (!has_address(site))
		address_parse("127.0.0.1", &address);
	len = address_socket(&address, site->port, &own);

	for (int i = 0; i < TRIES && !works; i++) {
		scoped_fd fd = socket(own.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);

		setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){ .tv_usec = TRY_US },
			   sizeof(struct timeval));
		works = !connect(fd, (struct sockaddr *)&own, len);
		if (!works)
			usleep(TRY_US);
	}

	return works;
}

/* Avahi would announce the page on every interface, so one on a single address is left out */
void link_announce(const struct site *site)
{
	FILE *file = site && !has_address(site) ? fopen(AVAHI_FILE, "we") : NULL;

	if (!file) {
		unlink(AVAHI_FILE);
		return;
	}

	fchmod(fileno(file), 0644);
	fprintf(file,
		"<?xml version=\"1.0\"?>\n"
		"<!DOCTYPE service-group SYSTEM \"avahi-service.dtd\">\n"
		"<!-- Written by \"leddisp invite\" -->\n"
		"<service-group>\n"
		"  <name replace-wildcards=\"yes\">LED sign on %%h</name>\n"
		"  <service><type>_%s._tcp</type><port>%u</port></service>\n"
		"</service-group>\n", site->certificate ? "https" : "http", site->port);
	fclose(file);
}
