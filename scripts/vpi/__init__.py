# SPDX-License-Identifier: GPL-2.0
"""A virtual Raspberry Pi, whose LEDs are worked out from its pins."""
