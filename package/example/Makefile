# The first program. `make run` builds and runs it on this machine. For a microcontroller, give the
# compiler and its flags, and add your board's start-up code and linker script to LDFLAGS:
#
#   make CC=arm-none-eabi-gcc CFLAGS='-Os -mcpu=cortex-m3 -mthumb' \
#        LDFLAGS='--specs=nano.specs --specs=nosys.specs'

TWINPATH ?= ..
CFLAGS ?= -Os

# The compiler's own macros tell which folder of lib suits it. Your project can just name that folder.
TWINPATH_RUST_TARGET ?= $(shell $(CC) $(CFLAGS) -DTWINPATH_PROBE_ -E -P $(TWINPATH)/cmake/target.h | \
	sed -n '/^twinpath_target=/{ s/.*= *//; s/ *;//; s/__/-/g; s/_dot_/./; p; }')
ARCHIVE := $(TWINPATH)/lib/$(TWINPATH_RUST_TARGET)/libtwinpath-small.a
NO_ARCHIVE = No archive matches $(CC) $(CFLAGS). Set TWINPATH_RUST_TARGET if one of them suits; \
	there are archives for: $(notdir $(wildcard $(TWINPATH)/lib/*))

# It is built every time, since the compiler or its flags may have changed.
first: FORCE
	$(if $(wildcard $(ARCHIVE)),,$(error $(NO_ARCHIVE)))
	$(CC) $(CFLAGS) -Wall -Wextra -Werror -I$(TWINPATH)/include first.c $(ARCHIVE) \
	    -Wl,--gc-sections $(LDFLAGS) $(LDLIBS) -o $@

run: first
	./first

clean:
	rm -f first

.PHONY: run clean FORCE
