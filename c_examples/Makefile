# make run        the examples, on this machine; needs only Rust and a C compiler
# make qemu       bare-metal images on emulated boards, compared with the host
# make footprint  flash, RAM, stack and instructions; NETWORK=file counts them on your network
# make no-panic   the link-time proof, and its control
# make symbols    what the archives export
# make embassy    the planner in an Embassy task, on an emulated board
# make border-router  FreeRTOS routes for a mesh of Linux relays; needs root
# make alternates     Linux routers use plain backups while a link is cut; needs root
# make defmt      log frames from an emulated board, decoded

ROOT := ..
BUILD ?= build
ARCHIVE := $(ROOT)/tools/build-archive
HOST_ARCHIVE := $(BUILD)/full/host/libtwinpath.a
HEADERS := $(wildcard $(ROOT)/include/*.h *.h networks/*.h)
SMALL_EXAMPLES := first on_demand backups
EXAMPLES := $(SMALL_EXAMPLES) pair mesh hyperarc several_heads router
override CFLAGS += -std=c99 -O2 -Wall -Wextra -Werror -I$(ROOT)/include

run: $(addprefix $(BUILD)/,$(EXAMPLES))
	for example in $(EXAMPLES); do echo "== $$example"; $(BUILD)/$$example || exit 1; done

$(addprefix $(BUILD)/,$(SMALL_EXAMPLES)): $(BUILD)/small/host/libtwinpath-small.a
$(addprefix $(BUILD)/,$(filter-out $(SMALL_EXAMPLES),$(EXAMPLES))): $(HOST_ARCHIVE)
$(addprefix $(BUILD)/,$(EXAMPLES)): $(BUILD)/%: %.c $(HEADERS)
	$(CC) $(CFLAGS) $< $(filter %.a,$^) -o $@

# Cargo knows what is out of date, and an unchanged archive keeps its date.
$(BUILD)/full/%/libtwinpath.a: FORCE
	$(ARCHIVE) --out $(BUILD)/full $* >/dev/null
$(BUILD)/small/%/libtwinpath-small.a: FORCE
	$(ARCHIVE) --small --out $(BUILD)/small $* >/dev/null

include firmware/firmware.mk
include border_router/border_router.mk

alternates:
	MAKEFLAGS= cargo build --quiet --workspace --manifest-path $(ROOT)/Cargo.toml
	alternates/run "$${CARGO_TARGET_DIR:-$(ROOT)/target}/debug/twinpath"

embassy:
	$(ROOT)/examples/embassy/run

clean:
	rm -rf $(BUILD)

FORCE:
.PHONY: run alternates embassy clean FORCE
.PRECIOUS: $(BUILD)/full/%/libtwinpath.a $(BUILD)/small/%/libtwinpath-small.a $(foreach board,$(BOARDS),$(BUILD)/$(board)/%.elf)
.DELETE_ON_ERROR:
$(VERBOSE).SILENT:
