#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: clock.sh DISPLAY
while date +%H:%M:%S >"/sys/class/leddisp/$1/message"; do
	sleep 1
done
