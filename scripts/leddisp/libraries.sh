#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: libraries.sh COMPILER [FLAG]...
# Prints -DHAVE_NAME=1 and the flags of each library that can be linked, and else -DHAVE_NAME=0.
# Those that $WITHOUT names are left out. With REQUIRE_LIBS=1 any other missing one is an error.
set -eu

static=
missing=
case " $* " in *" -static "* | *" -static-pie "*) static=--static ;; esac

for name in ${WITHOUT-}; do
	case $name in netpbm | png | gif | freetype | zlib | json | network) ;; *)
		echo "WITHOUT takes netpbm, png, gif, freetype, zlib, json and network, not '$name'" >&2
		exit 1
	esac
done

# Only some distributions give giflib and libnetpbm a file for pkg-config, hence the last column
# shellcheck disable=SC2086
while IFS='|' read -r name modules packages header function usual; do
	have=-DHAVE_$(echo "$name" | tr '[:lower:]' '[:upper:]')
	case " ${WITHOUT-} " in *" $name "*) echo "$have=0" && continue ;; esac
	flags=$(${PKG_CONFIG:-pkg-config} $static --cflags --libs $modules 2>/dev/null) || flags=$usual

	# pkg-config may know only the libraries of another machine, or of another C library
	if printf '#include <%s>\nint main(void) { void *volatile used = %s; return !used; }\n' \
		"$header" "$function" | "$@" -x c - -o /dev/null $flags -lm 2>/dev/null; then
		echo "$have=1 $flags"
	else
		echo "$have=0"
		missing="$missing $packages"
	fi
done <<END
netpbm|netpbm|libnetpbm-dev|netpbm/pam.h|pnm_readpaminit|-lnetpbm
png|libpng|libpng-dev|png.h|png_read_info|-lpng -lz
gif|libgif|libgif-dev|gif_lib.h|DGifOpen|-lgif
freetype|freetype2|libfreetype-dev|freetype/freetype.h|FT_Init_FreeType|-I/usr/include/freetype2 -lfreetype
zlib|zlib|zlib1g-dev|zlib.h|gzopen|-lz
json|json-c|libjson-c-dev|json-c/json.h|json_pointer_get|-ljson-c
network|libmicrohttpd libmosquitto libqrencode json-c|libmicrohttpd-dev libmosquitto-dev libqrencode-dev|microhttpd.h|MHD_run|-lmicrohttpd -lmosquitto -lqrencode -ljson-c
END

if [ -n "$missing" ]; then
	echo "For JSON, the network and every picture and font format, the tool needs:$missing" >&2
	[ "${REQUIRE_LIBS:-}" != 1 ]
fi
