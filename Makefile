# SPDX-License-Identifier: GPL-2.0

KDIR ?= $(or $(KERNEL_SRC),/lib/modules/$(shell uname -r)/build)

# Yocto's module class sets KERNEL_SRC and names no target. Its CC cannot link the tool.
.DEFAULT_GOAL := $(if $(KERNEL_SRC),modules,all)

NEED := scripts/vpi/need.sh
PYTHON := PYTHONPATH=$(CURDIR)/scripts PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3
OVERLAYS := $(patsubst %-overlay.dts,%.dtbo,$(wildcard dts/*-overlay.dts dts/*/*-overlay.dts))

# Debian packages
VPI_PACKAGES := python3 python3-libfdt gcc gcc-aarch64-linux-gnu \
	libc6-dev libc6-dev-arm64-cross device-tree-compiler cpio kmod pahole perl xz-utils
TOOL_PACKAGES := libfreetype-dev libgif-dev libnetpbm-dev libpng-dev zlib1g-dev \
	libjson-c-dev libmicrohttpd-dev libmosquitto-dev libqrencode-dev
BROWSER_PACKAGES := chromium fonts-dejavu-core
KUNIT_PACKAGES := python3 gcc libc6-dev linux-source-6.12 bc bison flex xz-utils
TEST_PACKAGES := $(VPI_PACKAGES) $(TOOL_PACKAGES) $(KUNIT_PACKAGES) \
	python3-pytest python3-pytest-xdist python3-serial python3-yaml sigrok-cli \
	console-setup-linux fonts-dejavu-core fonts-terminus-otb xfonts-base xfonts-unifont \
	libfribidi-bin locales musl-tools netpbm socat python3-pil unicode-data $(BROWSER_PACKAGES) curl openssl zbar-tools \
	tzdata \
	mosquitto mosquitto-clients python3-jinja2
ZERO_PACKAGES := gcc-arm-linux-gnueabi libc6-dev-armel-cross qemu-user-static
SLOW_PACKAGES := $(TEST_PACKAGES) $(ZERO_PACKAGES) mmdebstrap bubblewrap binfmt-support git \
	qemu-system-x86 libssl-dev arch-test gcc-arm-linux-gnueabihf build-essential debhelper lintian \
	e2fsprogs
FUZZ_PACKAGES := $(TOOL_PACKAGES) clang libclang-rt-dev
LINT_PACKAGES := $(TEST_PACKAGES) sparse dt-schema flake8 mypy shellcheck eslint python3-sphinx \
	man-db git
PYTEST = $(PYTHON) -m pytest -p no:cacheprovider $(if $(T),-k '$(T)')

all: modules overlays tool ## build the modules, the overlays and the tool

modules: ## the modules alone; takes KDIR or KERNEL_SRC, ARCH, CROSS_COMPILE and LINEDISP=kernel|builtin
	@test -d $(KDIR) || { echo "No kernel headers in $(KDIR): install them, or set KDIR." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

modules_install: ## install the built modules without DKMS; takes INSTALL_MOD_PATH
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules_install

overlays: $(OVERLAYS) ## the Raspberry Pi overlays alone

dts/%.dtbo: dts/%-overlay.dts $(wildcard dts/*.dtsi)
	dtc -@ -Wno-unit_address_vs_reg -Wno-label_is_string -I dts -O dtb -o $@ $<

tool: ## the leddisp tool alone; WITHOUT=png leaves a library out, REQUIRE_LIBS=1 needs the rest
	@$(MAKE) --no-print-directory -C scripts/leddisp

install: ## install it all on this machine, the modules through DKMS
	scripts/packaging/install.sh install

uninstall: ## take it all away again
	scripts/packaging/install.sh uninstall

deb: ## build Debian packages
	scripts/packaging/build-deb.sh

demo: ## light LEDs on a virtual Raspberry Pi; ONLY=strip is for the manual, ONLY=web for the page
	@$(NEED) $(VPI_PACKAGES)
	@$(PYTHON) -m vpi.demo $(if $(PICTURE),--picture $(PICTURE)) $(if $(ONLY),--only $(ONLY))

kunit: ## run the KUnit suites under User-Mode Linux; T='leddisp-link*' picks some
	@$(NEED) $(KUNIT_PACKAGES)
	@$(PYTHON) -m vpi.uml '$(or $(T),*)'

test: ## run those, and the system tests on Debian's kernel; T=words picks some by name
	@$(NEED) $(TEST_PACKAGES)
	@$(PYTHON) -m tests.prepare stock
	@$(PYTEST) $(if $(T),,-n 3 --dist loadgroup) scripts/tests/system --kernel=stock

test-debug: ## the drivers' tests again, on a kernel with sanitizers, which is built first
	@$(NEED) $(TEST_PACKAGES)
	@$(PYTHON) -m tests.prepare sanitizer
	@$(PYTEST) $(if $(T),,-n 2 --dist loadgroup) scripts/tests/system --kernel=sanitizer

test-slow: ## races, failed allocations, other kernels, packages, installing, and broken drivers
	@$(NEED) $(SLOW_PACKAGES)
	@$(PYTHON) -m tests.prepare
	@$(PYTEST) $(if $(T),,-n 3 --dist loadgroup) scripts/tests/slow

stress: ## 1,000 rounds of races; takes ROUNDS and SEED
	@$(NEED) $(TEST_PACKAGES)
	@$(PYTHON) -m tests.prepare sanitizer
	@ROUNDS=$(or $(ROUNDS),1000) SEED=$(or $(SEED),0) $(PYTEST) scripts/tests/slow/test_parallel.py

fuzz: ## fuzz each target in scripts/fuzz, for FUZZ_SECONDS (600) each
	@$(NEED) $(FUZZ_PACKAGES)
	@scripts/fuzz/run.sh $(or $(FUZZ_SECONDS),600)

bench: ## count instructions beside luma.led_matrix and a bare spidev loop; T=names picks parts
	@$(NEED) $(VPI_PACKAGES) $(TOOL_PACKAGES) $(ZERO_PACKAGES) $(BROWSER_PACKAGES) \
		xfonts-unifont python3-pil
	@$(PYTHON) -m bench $(T)

lint: ## checkpatch, sparse, the bindings' checks, flake8, mypy, shellcheck, eslint and the manual
	@$(NEED) $(LINT_PACKAGES)
	@$(PYTHON) -m lint

# For .ci/run, whose targets run side by side. Only one apt can run at a time.
packages:
	@$(NEED) $(SLOW_PACKAGES) $(FUZZ_PACKAGES) $(LINT_PACKAGES)

systems: packages
	@$(PYTHON) -m tests.prepare systems

clean: ## remove what was built here; the cache stays
	-test ! -d $(KDIR) || $(MAKE) -C $(KDIR) M=$(CURDIR) clean
	$(MAKE) -C scripts/leddisp clean
	rm -f $(OVERLAYS) *.deb

help: ## this list
	@sed -n 's/^\([a-z_-]*\):.*## /\1\t/p' Makefile | expand -t 17

.PHONY: all modules modules_install overlays tool install uninstall deb demo kunit test test-debug \
	test-slow stress fuzz bench lint packages systems clean help
