# make run        the examples, on this machine; needs only Rust and a C compiler
# make qemu       bare-metal images on emulated boards, compared with the host
# make footprint  flash, RAM, stack and instructions; NETWORK=file counts them on your network
# make no-panic   the link-time proof, and its control
# make symbols    what the archives export
# make defmt      log frames from an emulated board, decoded

ROOT := ..
BUILD ?= build
ARCHIVE := $(ROOT)/tools/build-archive
HOST_ARCHIVE := $(BUILD)/full/host/libtwinpath.a
HEADERS := $(ROOT)/include/twinpath.h $(wildcard *.h networks/*.h)
EXAMPLES := mesh hyperarc router
override CFLAGS += -std=c99 -O2 -Wall -Wextra -Werror -I$(ROOT)/include

run: $(addprefix $(BUILD)/,first $(EXAMPLES))
	for example in $(EXAMPLES); do echo "== $$example"; $(BUILD)/$$example || exit 1; done

$(addprefix $(BUILD)/,first $(EXAMPLES)): $(BUILD)/%: %.c $(HOST_ARCHIVE) $(HEADERS)
	$(CC) $(CFLAGS) $< $(HOST_ARCHIVE) -o $@

# Cargo knows what is out of date, and an unchanged archive keeps its date.
$(BUILD)/full/%/libtwinpath.a: FORCE
	$(ARCHIVE) --out $(BUILD)/full $* >/dev/null

include firmware/firmware.mk

clean:
	rm -rf $(BUILD)

FORCE:
.PHONY: run clean FORCE
.PRECIOUS: $(BUILD)/full/%/libtwinpath.a $(foreach board,$(BOARDS),$(BUILD)/$(board)/%.elf)
.DELETE_ON_ERROR:
$(VERBOSE).SILENT:
