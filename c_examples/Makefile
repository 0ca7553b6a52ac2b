# make run        the examples, on this machine; needs only Rust and a C compiler
# make qemu       bare-metal images on emulated boards, compared with the host
# make footprint  flash, RAM, stack and instructions; NETWORK=file counts them on your network
# make no-panic   the link-time proof, and its control
# make symbols    what the archives export
# make embassy    the planner in an Embassy task, on an emulated board
# make border-router  FreeRTOS routes for a mesh of Linux relays; needs root
# make defmt      log frames from an emulated board, decoded

ROOT := ..
BUILD ?= build
ARCHIVE := $(ROOT)/tools/build-archive
HOST_ARCHIVE := $(BUILD)/full/host/libtwinpath.a
HEADERS := $(wildcard $(ROOT)/include/*.h *.h networks/*.h)
EXAMPLES := first on_demand pair mesh hyperarc router
override CFLAGS += -std=c99 -O2 -Wall -Wextra -Werror -I$(ROOT)/include

run: $(addprefix $(BUILD)/,$(EXAMPLES))
	for example in $(EXAMPLES); do echo "== $$example"; $(BUILD)/$$example || exit 1; done

$(BUILD)/first $(BUILD)/on_demand: $(BUILD)/small/host/libtwinpath-small.a
$(addprefix $(BUILD)/,$(filter-out first on_demand,$(EXAMPLES))): $(HOST_ARCHIVE)
$(addprefix $(BUILD)/,$(EXAMPLES)): $(BUILD)/%: %.c $(HEADERS)
	$(CC) $(CFLAGS) $< $(filter %.a,$^) -o $@

# Cargo knows what is out of date, and an unchanged archive keeps its date.
$(BUILD)/full/%/libtwinpath.a: FORCE
	$(ARCHIVE) --out $(BUILD)/full $* >/dev/null
$(BUILD)/small/%/libtwinpath-small.a: FORCE
	$(ARCHIVE) --small --out $(BUILD)/small $* >/dev/null

include firmware/firmware.mk
include border_router/border_router.mk

embassy:
	$(ROOT)/examples/embassy/run

clean:
	rm -rf $(BUILD)

FORCE:
.PHONY: run embassy clean FORCE
.PRECIOUS: $(BUILD)/full/%/libtwinpath.a $(BUILD)/small/%/libtwinpath-small.a $(foreach board,$(BOARDS),$(BUILD)/$(board)/%.elf)
.DELETE_ON_ERROR:
$(VERBOSE).SILENT:
