# Bare-metal images, and the emulator that runs them. Included by ../Makefile.

BOARDS := m0 m3 m4f m33 rv32 rv32imc
LINUX := mips aarch64
DEFMT_PRINT ?= defmt-print

# For each board: Rust target, binutils prefix, compiler flags, flash and RAM, and emulator.
m0_TARGET := thumbv6m-none-eabi
m3_TARGET := thumbv7m-none-eabi
m4f_TARGET := thumbv7em-none-eabihf
m33_TARGET := thumbv8m.main-none-eabihf
rv32imc_TARGET := riscv32imc-unknown-none-elf
rv32_TARGET := riscv32imac-unknown-none-elf

ARM := --specs=nano.specs -mthumb firmware/boards/cortex_m.c
m0_FLAGS := $(ARM) -mcpu=cortex-m0 -DCLOCK_MHZ=16
m3_FLAGS := $(ARM) -mcpu=cortex-m3 -DCLOCK_MHZ=25
m4f_FLAGS := $(ARM) -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16 -DCLOCK_MHZ=25
m33_FLAGS := $(ARM) -mcpu=cortex-m33 -mfloat-abi=hard -DCLOCK_MHZ=20
rv32imc_FLAGS := --specs=picolibc.specs -march=rv32imc -mabi=ilp32 firmware/boards/riscv.c
rv32_FLAGS := --specs=picolibc.specs -march=rv32imac -mabi=ilp32 firmware/boards/riscv.c

memory = -Wl,--defsym=flash_start=$1,--defsym=ram_start=$2,--defsym=ram_size=$3
m0_MEMORY := $(call memory,0,0x20000000,16K)
m3_MEMORY := $(call memory,0,0x20000000,4M)
m4f_MEMORY := $(m3_MEMORY)
rv32_MEMORY := $(call memory,0x80000000,0x80100000,4M)
rv32imc_MEMORY := $(rv32_MEMORY)
m33_MEMORY := $(call memory,0x10000000,0x38000000,2M)

m0_QEMU := qemu-system-arm -M microbit
m3_QEMU := qemu-system-arm -M mps2-an385
m4f_QEMU := qemu-system-arm -M mps2-an386
rv32_QEMU := qemu-system-riscv32 -M virt -bios none
rv32imc_QEMU := $(rv32_QEMU) -cpu rv32,a=false,f=false,d=false
m33_QEMU := qemu-system-arm -M mps2-an505

prefix = $(if $(filter rv32%,$1),riscv64-unknown-elf-,arm-none-eabi-)
# $(call link,BOARD) builds $@ from the C files and archives among its prerequisites.
link = mkdir -p $(@D) && $(call prefix,$1)gcc $(CFLAGS) -Os -ffunction-sections -nostartfiles \
	$($1_MEMORY) -T firmware/boards/image.ld -Wl,--gc-sections,--fatal-warnings $($1_FLAGS) \
	$(filter-out firmware/boards/%,$(filter %.c %.a,$^)) -o $@
emulate = timeout 300 $($1_QEMU) -display none -monitor none -serial none -nic none -icount shift=0 \
	-chardev file,id=out,path=$@ -semihosting-config enable=on,chardev=out -kernel $< \
	2>$@.log || { tail -n 3 $@ $@.log; exit 1; }

require = $(addprefix -Xlinker --require-defined=,$1)
CORE := tp_init tp_add_node tp_add_link tp_add_edge tp_solve tp_get_route
# What a program calls for each way in.
on-demand_CALLS := tp_find_pair
backups_CALLS := tp_init tp_add_node tp_add_link tp_add_edge tp_set_medium tp_start_backups tp_next_backup
queries_CALLS := $(CORE)
planner_CALLS := $(addprefix tp_planner_,init network work next_changed usage) tp_add_node tp_add_link \
	tp_get_edges_between tp_get_edge tp_set_weight tp_set_edge_up tp_fail_edge \
	$(addprefix tp_forward_,next_hop route undelivered)
rpl_CALLS := $(addprefix tp_rpl_,init take_dao_from write_ack expire work restore_link route \
	write_header take_unreachable undelivered get_target next_target next_target_change)
WAYS := on-demand backups queries planner rpl
RUNS := asking protecting solving planning root
EVERY := ${shell sed -n '/^static/d; s/^[a-z].*[ *]\(tp_[a-z_]*\)(.*/\1/p' $(ROOT)/include/*.h}
SUPPORT := $(HEADERS) $(wildcard firmware/*.h firmware/boards/*) firmware/firmware.mk

define board_rules
$(BUILD)/$1/%.elf: firmware/%.c $(BUILD)/full/$($1_TARGET)/libtwinpath.a $(SUPPORT)
	$$(call link,$1) -I$(BUILD)
$(BUILD)/$1/instructions.elf: $(BUILD)/measured.h
$(BUILD)/$1/stack.elf: firmware/tour.c $(BUILD)/full/$($1_TARGET)/libtwinpath.a $(SUPPORT)
	$$(call link,$1) -DMEASURE_STACK
$(BUILD)/$1/core.elf: firmware/empty.c $(BUILD)/core/$($1_TARGET)/libtwinpath.a $(SUPPORT)
	$$(call link,$1) $(call require,$(CORE))
$(BUILD)/$1/all.elf: firmware/empty.c $(BUILD)/full/$($1_TARGET)/libtwinpath.a $(SUPPORT)
	$$(call link,$1) $(call require,$(EVERY))
$(BUILD)/$1/all-small.elf: firmware/empty.c $(BUILD)/small/$($1_TARGET)/libtwinpath-small.a $(SUPPORT)
	$$(call link,$1) $(call require,$(EVERY))
$(BUILD)/$1/%.out: $(BUILD)/$1/%.elf
	$$(call emulate,$1)
endef
$(foreach board,$(BOARDS),$(eval $(call board_rules,$(board))))

$(BUILD)/m3/least.elf: firmware/empty.c $(BUILD)/least/$(m3_TARGET)/libtwinpath.a $(SUPPORT)
	$(call link,m3) $(call require,$(CORE))
M3_SMALL := $(BUILD)/small/$(m3_TARGET)/libtwinpath-small.a
$(WAYS:%=$(BUILD)/m3/%.elf): $(BUILD)/m3/%.elf: firmware/empty.c $(M3_SMALL) $(SUPPORT)
	$(call link,m3) $(call require,$($*_CALLS))
$(addprefix $(BUILD)/m3/,protecting.elf solving.elf planning.elf): $(BUILD)/measured.h
$(addprefix $(BUILD)/m3/,asking.elf protecting.elf planning.elf root.elf): $(BUILD)/m3/%.elf: firmware/%.c $(M3_SMALL) $(SUPPORT)
	$(call link,m3) -DMEASURE_STACK -I$(BUILD)
$(BUILD)/m3/solving.elf: firmware/instructions.c $(M3_SMALL) $(SUPPORT)
	$(call link,m3) -DMEASURE_STACK -I$(BUILD)

$(BUILD)/core/%/libtwinpath.a: FORCE
	$(ARCHIVE) --without labels,sets,rpl --out $(BUILD)/core $* >/dev/null
$(BUILD)/least/%/libtwinpath.a: FORCE
	$(ARCHIVE) --without labels,sets,rpl,hyperarcs,risks,sharing,diagnosis,objectives --out $(BUILD)/least $* >/dev/null
$(BUILD)/defmt/%/libtwinpath.a: FORCE
	$(ARCHIVE) --defmt --out $(BUILD)/defmt $* >/dev/null
# Overflow checks are panics that the optimiser cannot remove.
$(BUILD)/panicking/%/libtwinpath.a: FORCE
	$(ARCHIVE) --overflow-checks --out $(BUILD)/panicking $* >/dev/null

$(BUILD)/measured.h: FORCE
	mkdir -p $(@D)
ifdef NETWORK
	MAKEFLAGS= cargo run --quiet --manifest-path $(ROOT)/cli/Cargo.toml -- export $(NETWORK) --to c --prefix mesh -o $@
else
	cp networks/mesh.h $@
endif

$(BUILD)/host/tour.out: firmware/tour.c $(HOST_ARCHIVE) $(SUPPORT)
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $< firmware/boards/host.c $(HOST_ARCHIVE) -o $(@D)/tour
	$(@D)/tour >$@

$(LINUX:%=$(BUILD)/%/tour.out): $(BUILD)/%/tour.out: firmware/tour.c $(BUILD)/full/%-unknown-linux-gnu/libtwinpath.a $(SUPPORT)
	mkdir -p $(@D)
	$*-linux-gnu-gcc $(CFLAGS) -static $< firmware/boards/host.c $(filter %.a,$^) -o $(@D)/tour
	timeout 300 qemu-$* $(@D)/tour >$@

# What a build leaves out is refused, and the rest still works.
$(BUILD)/m3/refusals.elf: firmware/refusals.c $(BUILD)/least/$(m3_TARGET)/libtwinpath.a $(SUPPORT)
	$(call link,m3)

qemu: $(foreach board,host $(BOARDS) $(LINUX),$(BUILD)/$(board)/tour.out) $(addprefix $(BUILD)/m3/,failover.out refusals.out sweep.out)
	for board in $(BOARDS) $(LINUX); do \
	    diff $< $(BUILD)/$$board/tour.out || exit 1; \
	    echo "$$board: all $$(grep -c steps $<) answers have the host's routes and step counts"; \
	done
	printf 'm3: ' && cat $(BUILD)/m3/failover.out
	printf 'm3: ' && cat $(BUILD)/m3/refusals.out
	grep '^epsilon ' $(ROOT)/docs/algorithms.md | diff - $(BUILD)/m3/sweep.out
	echo 'm3: the label sweep gives what the manual shows' && cat $(BUILD)/m3/sweep.out

MEASURED := m0 m3 m4f rv32
footprint: $(foreach board,$(MEASURED),$(addprefix $(BUILD)/$(board)/,empty.elf core.elf all.elf stack.out instructions.out)) \
           $(addprefix $(BUILD)/m3/,least.elf $(WAYS:=.elf) $(RUNS:=.out))
	echo '| Board | Core flash | All flash | Static RAM | Stack | Median instructions | 99th percentile |'
	echo '|---|--:|--:|--:|--:|--:|--:|'
	status=0; $(foreach board,$(MEASURED),firmware/footprint $(board) $(BUILD)/$(board) $(call prefix,$(board))size || status=1;) \
	    printf '\nOn the Cortex-M3:\n'; \
	    firmware/footprint least $(BUILD)/m3 arm-none-eabi-size || status=1; \
	    printf '\n%s\n%s\n' '| Way in | Flash | Memory | Stack | Median instructions | Most |' '|---|--:|--:|--:|--:|--:|'; \
	    way() { firmware/footprint "$$1" $(BUILD)/m3 arm-none-eabi-size "$$2" "$$3" || status=1; }; \
	    way on-demand asking 'A backup on demand'; \
	    way backups protecting 'Backups hop by hop'; \
	    way queries solving 'Single queries'; \
	    way planner planning 'The planner'; \
	    way rpl root 'The RPL root'; \
	    echo; \
	    grep -h : $(BUILD)/m3/planning.out $(BUILD)/m3/root.out; exit $$status

# The panic handler calls a symbol that nothing defines, so linking every function is the proof.
no-panic: firmware/empty.c $(BUILD)/panicking/$(m3_TARGET)/libtwinpath.a $(foreach board,$(BOARDS),$(BUILD)/$(board)/all.elf $(BUILD)/$(board)/all-small.elf)
	echo "all $(words $(EVERY)) functions link without a panic, from both archives, on $(BOARDS)"
	$(subst -o $@,-o $(BUILD)/control.elf,$(call link,m3)) $(call require,$(EVERY)) 2>&1 | \
	    grep -q 'undefined reference to .twinpath_panic_is_reachable'
	echo "the control, which can panic, fails to link"

# An archive defines the header's functions and nothing else, so it can clash with nothing.
symbols: $(foreach board,$(BOARDS),$(BUILD)/full/$($(board)_TARGET)/libtwinpath.a)
	printf '%s\n' $(EVERY) | sort >$(BUILD)/symbols
	$(foreach board,$(BOARDS),$(call prefix,$(board))nm -P -g --defined-only \
	    $(BUILD)/full/$($(board)_TARGET)/libtwinpath.a | grep -v -e : -e '^$$' | cut -d ' ' -f 1 | sort | diff $(BUILD)/symbols - &&) \
	    echo "each archive exports the header's $(words $(EVERY)) functions and nothing else"

$(BUILD)/m3/logging.elf: firmware/logging.c $(BUILD)/defmt/$(m3_TARGET)/libtwinpath.a $(SUPPORT)
	$(call link,m3) -T $(BUILD)/defmt/$(m3_TARGET)/defmt.x

$(BUILD)/host/logging.out: firmware/logging.c $(BUILD)/defmt/host/libtwinpath.a $(SUPPORT)
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $< firmware/boards/host.c $(filter %.a,$^) -no-pie -Wl,--gc-sections \
	    -T $(BUILD)/defmt/host/defmt.x -o $(@:.out=.elf)
	$(@:.out=.elf) >$@

defmt: $(BUILD)/m3/logging.out $(BUILD)/host/logging.out
	for log in $(^:.out=); do \
	    basenc --base16 --decode $$log.out | $(DEFMT_PRINT) --log-format '{s}' -e $$log.elf | tee $$log.text; \
	    grep -q 'search from 0 to 7' $$log.text && grep -q 'settled: cost 10, bound 10' $$log.text || exit 1; \
	done

.PHONY: qemu footprint no-panic symbols defmt
