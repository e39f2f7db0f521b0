// SPDX-License-Identifier: GPL-2.0
/* Connects a decoder to its tty, its display and the clock */

#include <linux/ktime.h>
#include <linux/slab.h>
#include <linux/tty_driver.h>

#include "port.h"

#define DEFAULT_TIMEOUT_MS	1000

/* Guards @ports, and which display each holds */
static DEFINE_MUTEX(ports_lock);
static LIST_HEAD(ports);

static u64 port_now(void)
{
	return ktime_to_ms(ktime_get());
}

/* The driver's own buffer is the only queue: what does not fit is dropped */
static void port_reply(struct port *port, const u8 *bytes, size_t count)
{
	struct tty_struct *tty = port->tty;

	if (!port->prompts)
		return;

	while (count && !tty_io_error(tty)) {
		ssize_t sent = tty->ops->write(tty, bytes, count);

		if (sent <= 0)
			break;
		bytes += sent;
		count -= sent;
	}

	port->counters[PORT_PROMPTS_DROPPED] += count;
}

static void port_arm(struct port *port)
{
	u64 at = port->dec.out.deadline;

	/* An early tick does no harm, so a stream of commands moves no timer */
	if (at >= port->timer_at)
		return;

	port->timer_at = at;
	mod_delayed_work(system_power_efficient_wq, &port->timer,
			 msecs_to_jiffies(at - min(at, port->dec.now)));
}

/* Pass on what the decoder has done. This never waits for the bus. */
static void port_publish(struct port *port)
{
	struct decoder_output *out = &port->dec.out;
	unsigned int flags = out->changed;

	lockdep_assert_held(&port->lock);

	/* Only a command takes the display back from another writer */
	if (!flags && out->animated)
		flags = LEDDISP_FRAME | LEDDISP_IF_LAST;

	if (flags && port->disp) {
		if (flags & ~port->touched & LEDDISP_BRIGHTNESS)
			port->old_brightness = leddisp_brightness(port->disp);
		decoder_paint(&port->dec, port->frame);
		out->state.frame = port->frame;
		leddisp_post(port->disp, port, &out->state, flags);
	}

	port->touched |= out->changed;
	port->counters[PORT_COMMANDS] += out->commands;
	port->counters[PORT_REJECTED] += out->rejected;
	out->changed = 0;
	out->animated = false;
	out->commands = 0;
	out->rejected = 0;
	port_arm(port);
}

/* Undo the decoder's work on the display, as taking its power away would */
static void port_withdraw(struct port *port)
{
	struct leddisp_state off = {
		.brightness = port->old_brightness,
		.indicator_mask = port->dec.out.state.indicator_mask,
	};

	if (!port->disp)
		return;

	leddisp_withdraw(port->disp, port);
	if (port->touched & LEDDISP_INDICATORS)
		leddisp_post(port->disp, port, &off, LEDDISP_INDICATORS);

	/* Else a host's "intensity 0" would hide all that is written later */
	if (port->touched & LEDDISP_BRIGHTNESS &&
	    leddisp_brightness(port->disp) == port->dec.out.state.brightness)
		leddisp_post(port->disp, port, &off, LEDDISP_BRIGHTNESS);
}

void port_receive(struct port *port, const u8 *bytes, const u8 *flags, size_t count)
{
	const struct decoder_output *out = &port->dec.out;
	size_t len = 0;
	u8 replies[128];

	guard(mutex)(&port->lock);

	port->counters[PORT_RX_BYTES] += count;
	decoder_tick(&port->dec, port_now());

	for (size_t i = 0; i < count; i++) {
		if (flags && flags[i] != TTY_NORMAL) {
			port->counters[PORT_LINE_ERRORS]++;
			decoder_line_error(&port->dec);
		} else {
			decoder_byte(&port->dec, bytes[i]);
		}

		memcpy(replies + len, out->reply, DECODER_MAX_REPLY);
		len += out->reply_len;
		if (len > sizeof(replies) - DECODER_MAX_REPLY) {
			port_reply(port, replies, len);
			len = 0;
		}
	}

	port_publish(port);
	port_reply(port, replies, len);
}

/* Let the decoder see the time and its settings; @repaint acts as a command would */
void port_tick(struct port *port, bool repaint)
{
	decoder_tick(&port->dec, port_now());
	if (repaint && port->dec.out.animated)
		port->dec.out.changed |= LEDDISP_FRAME;
	port_publish(port);
}

static void port_timer(struct work_struct *work)
{
	struct port *port = container_of(to_delayed_work(work), struct port, timer);

	guard(mutex)(&port->lock);
	port->timer_at = DECODER_NEVER;
	port_tick(port, false);
}

static int port_check(struct port *port, const struct decoder_protocol *protocol,
		      struct leddisp *disp)
{
	const struct leddisp_geometry *geo = leddisp_geometry(disp);

	if (decoder_suits(protocol, geo))
		return 0;

	if (geo->type != protocol->type)
		dev_warn(&port->dev, "%s needs a display of type %s; %s is of type %s\n",
			 protocol->name, leddisp_type_name(protocol->type),
			 leddisp_name(disp), leddisp_type_name(geo->type));
	else
		dev_warn(&port->dev, "%s needs %u digits; %s has %u\n", protocol->name,
			 protocol->min_width, leddisp_name(disp), geo->width);

	return -EINVAL;
}

/* Swap the port's display for *@disp, unless another port holds that */
static int port_swap_display(struct port *port, struct leddisp **disp)
{
	struct port *other;

	guard(mutex)(&ports_lock);

	list_for_each_entry(other, &ports, entry)
		if (*disp && other != port && other->disp == *disp)
			return -EBUSY;

	port_withdraw(port);
	swap(port->disp, *disp);

	return 0;
}

/* Use @disp, or none, and draw the picture so far on it. Takes over the reference. */
static int port_connect(struct port *port, struct leddisp *disp)
{
	u8 *frame = NULL;
	int ret = 0;

	if (disp) {
		frame = kmalloc(leddisp_frame_size(leddisp_geometry(disp)), GFP_KERNEL);
		ret = frame ? port_check(port, port->dec.protocol, disp) : -ENOMEM;
	}

	if (!ret)
		ret = port_swap_display(port, &disp);

	if (!ret) {
		swap(port->frame, frame);
		if (port->disp)
			port->dec.settings.geometry = *leddisp_geometry(port->disp);
		port->dec.out.changed = port->touched;
		port->touched = 0;
		port_publish(port);
	}

	kfree(frame);
	leddisp_put(disp);

	return ret;
}

/* An empty @name lets go of the display */
int port_set_display(struct port *port, const char *name)
{
	struct leddisp *disp = NULL;
	int ret;

	lockdep_assert_held(&port->lock);

	if (!sysfs_streq(name, "")) {
		disp = leddisp_get_by_name(name);
		if (!disp)
			return -ENODEV;
	}

	ret = port_connect(port, disp);
	port->chosen |= !ret;

	return ret;
}

/* The BIF-RL's "ready" is the negative level, which is RTS not asserted */
static void port_set_ready(struct port *port, bool ready)
{
	struct tty_struct *tty = port->tty;

	if (tty->ops->tiocmset && !tty_io_error(tty))
		tty->ops->tiocmset(tty, ready ? 0 : TIOCM_RTS, ready ? TIOCM_RTS : 0);
}

int port_set_protocol(struct port *port, const struct decoder_protocol *protocol)
{
	const struct decoder_protocol *old = port->dec.protocol;
	int ret;

	lockdep_assert_held(&port->lock);

	/* A display that has gone is no reason to refuse a protocol */
	if (port->disp && !leddisp_is_live(port->disp))
		port_connect(port, NULL);

	/* The default; if another port holds it, this one does without */
	if (!port->disp && !port->chosen && port_connect(port, leddisp_get_only()) == -ENOMEM)
		return -ENOMEM;

	if (port->disp) {
		ret = port_check(port, protocol, port->disp);
		if (ret)
			return ret;
	}

	port_withdraw(port);
	port->touched = 0;
	decoder_power_up(&port->dec, protocol, port_now());
	port_publish(port);

	if (protocol->ready_line || old->ready_line)
		port_set_ready(port, protocol->ready_line);
	port_reply(port, port->dec.out.reply, port->dec.out.reply_len);

	return 0;
}

static void port_release(struct device *dev)
{
	struct port *port = to_port(dev);

	mutex_destroy(&port->lock);
	kfree(port);
}

struct class port_class = {
	.name = "leddisp-port",
	.dev_groups = port_groups,
	.dev_release = port_release,
};

static int port_add(struct port *port)
{
	struct port *other;
	int ret;

	guard(mutex)(&ports_lock);

	/* Each devpts instance has a pts0 of its own */
	list_for_each_entry(other, &ports, entry)
		if (!strcmp(dev_name(&other->dev), dev_name(&port->dev)))
			return -EEXIST;

	ret = device_add(&port->dev);
	if (!ret)
		list_add_tail(&port->entry, &ports);

	return ret;
}

struct port *port_create(struct tty_struct *tty, const struct decoder_protocol *protocol)
{
	struct port *port;
	int ret;

	port = kzalloc(sizeof(*port), GFP_KERNEL);
	if (!port)
		return ERR_PTR(-ENOMEM);

	port->tty = tty;
	port->prompts = true;
	port->timer_at = DECODER_NEVER;
	port->dec.settings.timeout_ms = DEFAULT_TIMEOUT_MS;
	decoder_power_up(&port->dec, &decoder_none, 0);
	mutex_init(&port->lock);
	INIT_DELAYED_WORK(&port->timer, port_timer);
	device_initialize(&port->dev);
	port->dev.class = &port_class;

	ret = dev_set_name(&port->dev, "%s", tty_name(tty)) ?: port_add(port);
	if (ret) {
		put_device(&port->dev);
		return ERR_PTR(ret);
	}

	/* The files are there now, and udev may have been quicker */
	scoped_guard(mutex, &port->lock)
		if (port->dec.protocol == &decoder_none)
			ret = port_set_protocol(port, protocol);

	if (ret) {
		port_destroy(port);
		return ERR_PTR(ret);
	}

	return port;
}

/* The tty layer has stopped calling port_receive() */
void port_destroy(struct port *port)
{
	/* No new sysfs call can start after this, and those under way have ended */
	device_del(&port->dev);

	scoped_guard(mutex, &port->lock)
		port_connect(port, NULL);
	cancel_delayed_work_sync(&port->timer);

	scoped_guard(mutex, &ports_lock)
		list_del(&port->entry);

	put_device(&port->dev);
}
