# SPDX-License-Identifier: GPL-2.0
"""make bench: instruction counts on the virtual Pi. The manual's benchmark page has the method."""
