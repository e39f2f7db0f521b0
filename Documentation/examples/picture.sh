#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: picture.sh DISPLAY FILE.pbm
# A raw PBM of the display's size ends with a frame. dd makes one write of it.
frame=/sys/class/leddisp/$1/frame
size=$(wc -c <"$frame")
tail -c "$size" "$2" | dd of="$frame" bs="$size" iflag=fullblock status=none
