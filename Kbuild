# SPDX-License-Identifier: GPL-2.0

# Outside a kernel tree nothing reads Kconfig: build every driver as a module.
ifneq ($(KBUILD_EXTMOD),)
CONFIG_LEDDISP := m
CONFIG_LEDDISP_MAX7221 := m
CONFIG_LEDDISP_MM5450 := m
CONFIG_LEDDISP_MATRIX_GPIO := m
CONFIG_LEDDISP_CRICKET_BUS := m
CONFIG_LEDDISP_LDISC := m
endif

# $(call leddisp-has,text,file of the kernel's source)
leddisp-has = $(shell grep -sqF '$(1)' $(srctree)/$(2) && echo y)

# Feature tests for drivers/compat.h
ccflags-$(call leddisp-has,hex_to_bin,include/linux/hex.h) += -DHAVE_HEX_H
ccflags-$(call leddisp-has,hrtimer_setup,include/linux/hrtimer.h) += -DHAVE_HRTIMER_SETUP
ccflags-$(call leddisp-has,size_t count,include/linux/tty_ldisc.h) += -DHAVE_LDISC_SIZE_T
ccflags-$(call leddisp-has,__stringify(ns),include/linux/module.h) += -DHAVE_BARE_NAMESPACE
ccflags-$(call leddisp-has,kobject *$(comma) const struct bin_attribute *$(comma),include/linux/sysfs.h) += \
	-DHAVE_CONST_BIN_ATTRIBUTE

# The kernel's linedisp needs its private header, which only a full source tree has.
leddisp-linedisp := $(and $(CONFIG_LINEDISP),\
	$(call leddisp-has,linedisp_ops,drivers/auxdisplay/line-display.h))
LINEDISP ?= $(if $(leddisp-linedisp),kernel,builtin)

ifeq ($(filter kernel builtin,$(LINEDISP)),)
$(error LINEDISP must be kernel or builtin, not "$(LINEDISP)")
endif
ifeq ($(LINEDISP)$(leddisp-linedisp)$(CONFIG_MODULES),kernely)
$(error LINEDISP=kernel needs a full source tree, 6.9 or later, with CONFIG_LINEDISP)
endif

CFLAGS_drivers/linedisp-kernel.o := -I$(srctree)/drivers/auxdisplay

obj-$(CONFIG_LEDDISP) += leddisp.o
leddisp-y := $(addprefix drivers/,core.o registry.o update.o sysfs.o leds.o property.o \
	group.o text.o charset.o font.o linedisp-$(LINEDISP).o)

obj-$(CONFIG_LEDDISP_MAX7221) += max7221.o
max7221-y := drivers/max7221.o

obj-$(CONFIG_LEDDISP_MM5450) += mm5450.o
mm5450-y := drivers/mm5450.o

obj-$(CONFIG_LEDDISP_MATRIX_GPIO) += matrix-led-gpio.o
matrix-led-gpio-y := drivers/matrix-led-gpio.o

obj-$(CONFIG_LEDDISP_CRICKET_BUS) += cricket-bus.o
cricket-bus-y := drivers/cricket-bus.o

obj-$(CONFIG_LEDDISP_LDISC) += n_leddisp.o
n_leddisp-y := $(addprefix ldisc/,tty.o port.o port-sysfs.o decoder.o \
	bifc.o bif-rl.o bifq.o c10607.o)

obj-$(CONFIG_LEDDISP_KUNIT_TEST) += leddisp-test.o
leddisp-test-y := $(addprefix kunit/,text-test.o decoder-test.o chip-test.o)
