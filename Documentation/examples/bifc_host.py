#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Usage: bifc_host.py PORT HEX-DIGITS. A host that waits for each prompt."""

import sys

import serial

with serial.Serial(sys.argv[1], 2400, timeout=5) as line:
    for position, digit in enumerate(sys.argv[2]):
        for byte in f"{position:X}{digit}":
            line.write(byte.encode())
            if line.read() != b">":
                sys.exit(f"the decoder did not take {byte!r}")
