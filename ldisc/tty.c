// SPDX-License-Identifier: GPL-2.0
/* The line discipline: makes any tty a port */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/capability.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/tty.h>
#include <linux/tty_ldisc.h>

#include <leddisp/compat.h>

#include "port.h"

static int ldisc = N_DEVELOPMENT;
module_param(ldisc, int, 0444);
MODULE_PARM_DESC(ldisc, "Line discipline number (default 29)");

static char *protocol = "none";
module_param(protocol, charp, 0444);
MODULE_PARM_DESC(protocol,
		 "A new port's protocol: none, text, number, bifc, bif-rl, bifq1, bifq2 or c10607");

/*
 * After a hang-up, the tty layer opens the discipline in c_line again: for a
 * console, and in older kernels for any tty. That would be a decoder with none
 * of its settings, which nobody asked for.
 */
static void n_leddisp_hangup(struct tty_struct *tty)
{
	down_write(&tty->termios_rwsem);
	tty->termios.c_line = N_TTY;
	up_write(&tty->termios_rwsem);
}

/* Without these flags a UART driver passes bad bytes and breaks on as data */
static void n_leddisp_ask_for_errors(struct tty_struct *tty)
{
	struct ktermios termios;

	if (tty->driver->type == TTY_DRIVER_TYPE_PTY)
		return;

	down_read(&tty->termios_rwsem);
	termios = tty->termios;
	up_read(&tty->termios_rwsem);

	termios.c_iflag &= ~(IGNBRK | IGNPAR);
	termios.c_iflag |= INPCK | BRKINT;
	tty_set_termios(tty, &termios);
}

/*
 * The last discipline may have stopped either direction: input as its buffer
 * filled, output at an XOFF. What piled up meanwhile is too old to show.
 */
static void n_leddisp_restart_flow(struct tty_struct *tty)
{
	tty_ldisc_flush(tty);
	tty_unthrottle(tty);
	start_tty(tty);
}

static int n_leddisp_open(struct tty_struct *tty)
{
	struct port *port;

	/* Not TIOCSETD but a reopen: any user can set c_line and wait for root's */
	if (test_bit(TTY_HUPPED, &tty->flags) || test_bit(TTY_HUPPING, &tty->flags)) {
		n_leddisp_hangup(tty);
		return -EIO;
	}

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!tty->ops->write)
		return -EOPNOTSUPP;

	n_leddisp_ask_for_errors(tty);
	n_leddisp_restart_flow(tty);

	port = port_create(tty, decoder_find(protocol));
	if (IS_ERR(port))
		return PTR_ERR(port);

	tty->disc_data = port;

	return 0;
}

static void n_leddisp_close(struct tty_struct *tty)
{
	port_destroy(tty->disc_data);
	tty->disc_data = NULL;
}

static LEDDISP_TTY_COUNT n_leddisp_receive(struct tty_struct *tty, const u8 *bytes,
					   const LEDDISP_TTY_FLAG *flags, LEDDISP_TTY_COUNT count)
{
	port_receive(tty->disc_data, bytes, (const u8 *)flags, count);

	/* A pty leaves it to the reading side to wake a writer that waits for room */
	if (tty->link)
		tty_wakeup(tty->link);

	return count;
}

/* The line belongs to the decoder, in both directions */
static ssize_t n_leddisp_read(struct tty_struct *tty, struct file *file, u8 *buf, size_t count,
			      void **cookie, unsigned long offset)
{
	return -EOPNOTSUPP;
}

static ssize_t n_leddisp_write(struct tty_struct *tty, struct file *file, const u8 *buf,
			       size_t count)
{
	return -EOPNOTSUPP;
}

/* Never readable or writable, but whoever holds the port can wait for its end */
static __poll_t n_leddisp_poll(struct tty_struct *tty, struct file *file, poll_table *wait)
{
	poll_wait(file, &tty->read_wait, wait);

	return tty_hung_up_p(file) || test_bit(TTY_OTHER_CLOSED, &tty->flags) ? EPOLLHUP : 0;
}

static struct tty_ldisc_ops n_leddisp_ops = {
	.owner = THIS_MODULE,
	.name = "n_leddisp",
	.open = n_leddisp_open,
	.close = n_leddisp_close,
	.hangup = n_leddisp_hangup,
	.receive_buf2 = n_leddisp_receive,
	.read = n_leddisp_read,
	.write = n_leddisp_write,
	.poll = n_leddisp_poll,
	.ioctl = n_tty_ioctl_helper,
};

static int __init n_leddisp_init(void)
{
	int ret;

	/* The tty layer falls back on N_TTY and N_NULL, and would let us replace them */
	if (ldisc <= N_TTY || ldisc >= NR_LDISCS || ldisc == N_NULL) {
		pr_err("ldisc: %d is not within 1 to %d, or is N_NULL\n", ldisc, NR_LDISCS - 1);
		return -EINVAL;
	}

	if (!decoder_find(protocol)) {
		pr_err("protocol: there is no \"%s\"\n", protocol);
		return -EINVAL;
	}

	ret = class_register(&port_class);
	if (ret)
		return ret;

	n_leddisp_ops.num = ldisc;
	ret = tty_register_ldisc(&n_leddisp_ops);
	if (ret)
		class_unregister(&port_class);

	return ret;
}
module_init(n_leddisp_init);

static void __exit n_leddisp_exit(void)
{
	tty_unregister_ldisc(&n_leddisp_ops);
	class_unregister(&port_class);
}
module_exit(n_leddisp_exit);

MODULE_ALIAS_LDISC(N_DEVELOPMENT);
MODULE_DESCRIPTION("Line discipline for serial LED display protocols");
MODULE_LICENSE("GPL");
LEDDISP_IMPORT_NS(LEDDISP);
