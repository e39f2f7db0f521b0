// SPDX-License-Identifier: GPL-2.0
/* Reads an instrument, asks it if it must be asked, and keeps the time. Times are in ms. */

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/signals.h"
#include "judge.h"

#define HOPELESS	10

/* Longer than a byte takes at 300 baud, with a USB adapter's delay */
#define IDLE_MS		100
/* Time to hear whether it sends unasked */
#define FIRST_MS	250

/* What ends a wait, as bits */
enum { PORT_READY = 1, STOP_SIGNAL = 2, DECODER_GONE = 4, INTERRUPTED = 8 };

struct relay {
	struct source *source;
	struct outlet outlet;
	struct judge judge;
	int64_t queued_ns;	/* At the last look */
	int epoll;
	int continued;		/* It is readable once SIGCONT has come */
	uint64_t now;		/* When it last stopped waiting */
	uint64_t heard, ask_at;
	bool asked, ever_heard;
	bool understood;	/* A frame was, or it has been said that none is */
};

static uint64_t now_ms(void)
{
	return now_ns() / NS_PER_MS;
}

/* How long this process has waited for a CPU in all. It is 0 without CONFIG_SCHED_INFO. */
static int64_t queued_ns(void)
{
	char line[SYSFS_LINE];

	return atoll(strchrnul(sysfs_line("/proc", "self", "schedstat", line), ' '));
}

static void handle(struct relay *relay, enum verdict verdict)
{
	const struct instrument *instrument = relay->source->reader.instrument;

	judge_frame(&relay->judge, verdict);
	if (verdict == NO_FRAME || (verdict == UNKNOWN && instrument))
		return;

	/* One that sends by itself is left alone: a request would stop some */
	if (!relay->asked && relay->ask_at != RULE_NEVER && instrument)
		relay->ask_at = relay->heard + relay->source->every_ms;
	relay->asked = false;
	relay->understood |= verdict != DAMAGED;
}

/* When the reader must be told that no more bytes have come */
static uint64_t idle_at(const struct relay *relay)
{
	const struct reader *reader = &relay->source->reader;

	if (!relay->judge.live || !reader->len)
		return RULE_NEVER;

	return relay->heard + (reader->waiting ? IDLE_MS : RULE_PAUSE_MS);
}

/* After a pause, a frame's start and what comes next are not one frame */
static void be_idle(struct relay *relay)
{
	struct reader *reader = &relay->source->reader;

	handle(relay, reader_idle(reader));
	reader->waiting = false;
	if (relay->now >= relay->heard + RULE_PAUSE_MS)
		judge_frame(&relay->judge, reader_restart(reader, true));
}

/* Returns 0, or what port_read() does at the end or after an error */
static int receive(struct relay *relay, struct error *error)
{
	struct reader *reader = &relay->source->reader;
	bool polled = relay->source->request.len;
	int16_t bytes[PORT_CHUNK];
	ssize_t count = port_read(&relay->source->port, bytes, error);

	if (count <= 0)
		return count;

	/* An answer to a request starts at its start */
	if (relay->judge.live && rule_bytes(&relay->judge.rule) && !polled)
		reader_restart(reader, false);
	if (relay->judge.live && polled && !relay->ever_heard)
		reader->in_step = relay->now > relay->heard + IDLE_MS;
	relay->heard = relay->now;
	relay->ever_heard = true;

	for (ssize_t i = 0; i < count; i++) {
		enum verdict verdict = reader_byte(reader, bytes[i]);

		if (verdict != NO_FRAME)
			handle(relay, verdict);
	}

	if (relay->judge.live && !relay->understood && reader->damaged >= HOPELESS) {
		warnx("nothing on %s is in that format so far: try 'leddisp learn'",
		      relay->source->port.path);
		relay->understood = true;
	}

	return 0;
}

/*
 * Bytes that waited while this process could not run are of unknown age. They go, and so does
 * the reading that they would have replaced. Returns true if they did.
 */
static bool drop_old_bytes(struct relay *relay, uint64_t before, bool interrupted)
{
	struct reader *reader = &relay->source->reader;
	int64_t queued = relay->queued_ns;

	if (relay->now - before < NS_PER_S / NS_PER_MS)
		return false;

	relay->queued_ns = queued_ns();
	if (!(interrupted || relay->queued_ns - queued > NS_PER_S) ||
	    !port_discard(&relay->source->port))
		return false;

	reader_restart(reader, false);
	relay->now = now_ms();
	relay->heard = relay->now;
	if (!relay->judge.rule.dashes)
		judge_dashes(&relay->judge, "leddisp was held up, and the reading may be old");

	return true;
}

/* Writes and asks what is due. Returns how long nothing will be, or -1. */
static int keep_time(struct relay *relay)
{
	struct source *source = relay->source;
	uint64_t next = outlet_flush(&relay->outlet, relay->now);
	uint64_t idle = idle_at(relay), deadline = judge_deadline(&relay->judge);

	if (relay->now >= relay->ask_at) {
		/* A port that has no room is sent the next one */
		relay->asked = write(source->port.fd, source->request.data,
				     source->request.len) > 0;
		relay->ask_at = relay->now + source->every_ms;
	}

	next = MIN(MIN(next, relay->ask_at), MIN(idle, deadline));
	if (next == RULE_NEVER)
		return -1;

	return MIN(next - MIN(next, relay->now), INT_MAX);
}

static int watch(int epoll, int fd, uint32_t events, int bit)
{
	return epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){ events, { .u32 = bit } });
}

/* Unlike poll(), epoll also tells when the process was frozen, as by "systemctl freeze" */
static int wait_for(struct relay *relay, int ms)
{
	struct epoll_event events[4];
	int count = epoll_wait(relay->epoll, events, ARRAY_SIZE(events), ms), bits = 0;

	if (count < 0)
		return INTERRUPTED;
	while (count--)
		bits |= events[count].data.u32;
	if (bits & INTERRUPTED)
		signals_read(relay->continued);

	return bits;
}

/* Does what the end of a wait asks for. Returns as receive() does. */
static int wake(struct relay *relay, int bits, struct error *error)
{
	struct judge *judge = &relay->judge;
	uint64_t before = relay->now;

	relay->now = now_ms();
	if (judge->live && drop_old_bytes(relay, before, bits & INTERRUPTED))
		bits = INTERRUPTED;
	if (!bits && relay->now >= idle_at(relay))
		be_idle(relay);

	judge_tick(judge, relay->now);
	if (!bits && !judge->live && relay->now >= judge_deadline(judge))
		judge_dashes(judge, "the next reading is overdue");

	return bits & PORT_READY ? receive(relay, error) : 0;
}

int relay(struct source *source, const struct outlet *outlet, struct error *error)
{
	const struct port *decoder = outlet->decoder;
	struct relay relay = {
		.source = source, .ask_at = RULE_NEVER, .now = now_ms(), .outlet = *outlet,
		.continued = signals_open(SIGNAL(SIGCONT)),
		.epoll = epoll_create1(EPOLL_CLOEXEC),
	};
	int ret = 0, always;

	relay.outlet.source = source;
	relay.outlet.timed = outlet->json && *source->port.name;
	relay.outlet.stop = signals_open(SIGNALS_END);

	/* A plain file cannot be waited for, and is always ready */
	always = watch(relay.epoll, source->port.fd, EPOLLIN, PORT_READY) ? PORT_READY : 0;
	if ((always && errno != EPERM) ||
	    watch(relay.epoll, relay.outlet.stop, EPOLLIN, STOP_SIGNAL) ||
	    watch(relay.epoll, relay.continued, EPOLLIN, INTERRUPTED) ||
	    (decoder && watch(relay.epoll, decoder->fd, 0, DECODER_GONE)))
		return fail_errno(error, "cannot wait for %s", source->port.path);

	relay.heard = relay.now;
	judge_start(&relay.judge, source, &relay.outlet, relay.now);
	if (relay.judge.live)
		relay.queued_ns = queued_ns();
	if (relay.judge.live && source->request.len)
		relay.ask_at = relay.now + FIRST_MS;

	while (!ret && !relay.outlet.error) {
		int ms = keep_time(&relay), bits = wait_for(&relay, always ? 0 : ms) | always;

		if (bits & (STOP_SIGNAL | DECODER_GONE))
			return bits & STOP_SIGNAL ? 0 : PORT_ENDED;
		ret = relay.outlet.error ? 0 : wake(&relay, bits, error);
	}

	if (ret == PORT_ENDED && !relay.judge.live) {
		handle(&relay, reader_idle(&source->reader));
		judge_end(&relay.judge);
	}

	/* The port has gone, and whoever reads the output must not keep the last weight */
	if (ret == PORT_ENDED && relay.judge.live && !decoder && relay.outlet.showing &&
	    source->rule.stale_ms != RULE_FOR_EVER)
		judge_dashes(&relay.judge, "the port has gone");
	outlet_flush(&relay.outlet, relay.now);
	errno = relay.outlet.error;

	return errno ? fail_errno(error, "cannot write the readings") : ret;
}
