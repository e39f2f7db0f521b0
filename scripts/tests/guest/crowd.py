# SPDX-License-Identifier: GPL-2.0
"""Runs in the guest: threads that each draw their actions by lot."""

import collections
import errno
import random
import threading
import time

import ops

# What a thread may be told when another has taken the thing away, or kept a CPU from the bus
LOST_A_RACE = {errno.ENOENT, errno.ENODEV, errno.EBUSY, errno.EINVAL, errno.EIO, errno.EAGAIN,
               errno.EEXIST, errno.ENXIO, errno.ETIMEDOUT}


class Crowd:
    def __init__(self):
        self.done = collections.Counter()
        self.errors = []

    def act(self, dice, actions, count):
        for action in dice.choices(actions, k=count):
            try:
                action(dice)
                self.done[action.__name__] += 1
            except Exception as error:
                if getattr(error, "errno", None) not in LOST_A_RACE:
                    self.errors.append(f"{action.__name__}: {error!r}")

    def together(self, seed, seconds, roles):
        """A role is the actions to draw from, and how many. All must end within the seconds."""
        threads = [threading.Thread(target=self.act, args=(random.Random(f"{seed} {n}"), *role))
                   for n, role in enumerate(roles)]
        for thread in threads:
            thread.start()
        end = time.monotonic() + seconds
        for thread in threads:
            thread.join(end - time.monotonic())
        if stuck := [ops.read(f"/proc/{thread.native_id}/stack").decode()
                     for thread in threads if thread.is_alive()]:
            raise TimeoutError(f"the round of seed {seed} is stuck:\n" + "\n".join(stuck))
