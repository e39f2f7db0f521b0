// SPDX-License-Identifier: GPL-2.0
/*
 * Faults and real speeds for the bit-banged SPI bus.
 *
 * bus_broken: 1 makes each transfer stop with an error after its first byte
 * bus_slow: 1 makes each transfer take as long as its clock rate says
 * bus_hz: the clock rate of the last transfer
 */

#include <linux/delay.h>
#include <linux/spi/spi.h>

#include "rig.h"

static int (*real_transfer)(struct spi_controller *ctlr, struct spi_device *spi,
			    struct spi_transfer *xfer);
static bool broken, slow;
static u32 hz;

static int rig_transfer(struct spi_controller *ctlr, struct spi_device *spi,
			struct spi_transfer *xfer)
{
	hz = xfer->speed_hz;

	if (READ_ONCE(broken)) {
		struct spi_transfer stub = *xfer;

		stub.len = 1;
		real_transfer(ctlr, spi, &stub);
		return -EIO;
	}

	if (READ_ONCE(slow)) {
		unsigned long us = xfer->len * 8 * USEC_PER_SEC / hz;

		usleep_range(us, us + 1);
	}

	return real_transfer(ctlr, spi, xfer);
}

/* Every controller here is spi-gpio, so one pointer serves for all */
static int rig_tap(struct device *dev, void *unused)
{
	struct spi_controller *ctlr = to_spi_device(dev)->controller;

	if (ctlr->transfer_one != rig_transfer) {
		real_transfer = ctlr->transfer_one;
		ctlr->transfer_one = rig_transfer;
	}

	return 0;
}

static int rig_bus_event(struct notifier_block *nb, unsigned long action, void *dev)
{
	return action == BUS_NOTIFY_ADD_DEVICE ? rig_tap(dev, NULL) : NOTIFY_DONE;
}

static struct notifier_block rig_bus_notifier = { .notifier_call = rig_bus_event };

int rig_bus_init(struct dentry *dir)
{
	debugfs_create_bool("bus_broken", 0600, dir, &broken);
	debugfs_create_bool("bus_slow", 0600, dir, &slow);
	debugfs_create_u32("bus_hz", 0400, dir, &hz);

	return bus_register_notifier(&spi_bus_type, &rig_bus_notifier) ?:
	       bus_for_each_dev(&spi_bus_type, NULL, NULL, rig_tap);
}
