#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: cpu-temperature.sh DISPLAY [SENSOR]
while read -r milli <"${2:-/sys/class/thermal/thermal_zone0/temp}"; do
	echo "$((milli / 1000)).$((milli % 1000 / 100))°C" >"/sys/class/leddisp/$1/message"
	sleep 2
done
