# SPDX-License-Identifier: GPL-2.0
"""System tests: they judge the pins of a virtual Raspberry Pi."""
