#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: build-deb.sh [OPTION OF dpkg-buildpackage]...
# Builds in a copy of the tree, and leaves the packages in $OUT, or in the tree's top folder.
set -eu

cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir -p "$work/leddisp/scripts"
cp -r Makefile Kbuild dkms.conf drivers ldisc dts Documentation "$work/leddisp"
cp -r scripts/leddisp scripts/packaging "$work/leddisp/scripts"
cp -r scripts/packaging/debian "$work/leddisp"
rm -f "$work/leddisp/scripts/leddisp/leddisp"

(cd "$work/leddisp" && MAKEFLAGS='' dpkg-buildpackage --build=binary --no-sign "$@")
cp -v "$work"/*.deb "${OUT:-.}"
