# SPDX-License-Identifier: GPL-2.0
# The tool. Every C file in the folders below goes into an archive, from which each program takes
# what it calls.

VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' ../../dkms.conf)

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
ifeq ($(origin AR),default)
AR = $(shell $(CC) -print-prog-name=ar)
endif
CFLAGS ?= -O2 -g
PKG_CONFIG ?= $(CROSS_COMPILE)pkg-config

# The commands that need libraries are programs of their own, so that the others start quickly
ARTWORK := leddisp-draw leddisp-font
NETWORK := $(patsubst network/commands/%.c,leddisp-%,$(wildcard network/commands/*.c))

ifneq ($(MAKECMDGOALS),clean)
FOUND := $(shell WITHOUT='$(WITHOUT)' REQUIRE_LIBS='$(REQUIRE_LIBS)' PKG_CONFIG='$(PKG_CONFIG)' \
	./libraries.sh $(CC) $(CPPFLAGS) $(LDFLAGS))
$(if $(filter-out 0,$(.SHELLSTATUS)),$(error Install the libraries, or name them in WITHOUT))
endif

# What is left out without each library
NEEDS_NETPBM := artwork/pictures/pnm.c
NEEDS_PNG := artwork/pictures/png.c
NEEDS_GIF := artwork/pictures/gif.c
NEEDS_FREETYPE := $(patsubst %,artwork/fonts/%.c,face freetype grid sizes)
NEEDS_NETWORK := network/% $(NETWORK)
LEFT_OUT := $(foreach name,$(patsubst -DHAVE_%=0,%,$(filter -DHAVE_%=0,$(FOUND))),$(NEEDS_$(name)))

LIBS := $(filter-out -D% -I%,$(FOUND)) -lm
SOURCES := $(filter-out $(LEFT_OUT),$(wildcard */*.c */*/*.c))
OBJECTS := $(SOURCES:%.c=build/%.o)
COMPILE := $(CC) -Wall -Wextra -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64 \
	-DVERSION='"$(VERSION)"' -iquote . $(CPPFLAGS) $(filter -D% -I%,$(FOUND)) $(CFLAGS)

all: $(filter-out $(LEFT_OUT),leddisp $(ARTWORK) leddisp-json $(NETWORK))
	@rm -f $(filter $(LEFT_OUT),$(NETWORK))

leddisp: build/main.o build/tool.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(ARTWORK): leddisp-%: build/artwork/commands/%.o build/tool.a
$(NETWORK): leddisp-%: build/network/commands/%.o build/tool.a
leddisp-json: build/sign/commands/json.o build/tool.a

$(ARTWORK) $(NETWORK) leddisp-json:
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed $(LIBS)

# What faces the network binds its symbols at the start, so that they can then be read-only
$(NETWORK): LIBS += -pthread -Wl,-z,relro,-z,now

# A folder's date changes when a file leaves it
build/tool.a: $(OBJECTS) $(sort $(dir $(SOURCES)))
	@rm -f $@
	@$(AR) qcs $@ $(OBJECTS)

build/%.o: %.c build/flags
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c -o $@ $<

# This file keeps its date unless the flags change, or a library comes or goes
build/flags: export FLAGS := $(COMPILE) $(LDFLAGS)
build/flags: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' "$$FLAGS" >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

clean:
	rm -rf build leddisp $(ARTWORK) leddisp-json $(NETWORK)

.PHONY: all clean FORCE

-include build/main.d $(OBJECTS:.o=.d)
