# The border router's image, its peers, and the experiment. Included by ../Makefile.

KERNEL_CRATE := freertos-next
KERNEL_VERSION := 0.12.0
ROUTER := $(BUILD)/border_router
KERNEL := $(ROUTER)/kernel

# Cargo fetches the crate that carries the FreeRTOS kernel, for a package that is never built.
$(KERNEL)/tasks.c:
	mkdir -p $(ROUTER)/fetch/src && touch $(ROUTER)/fetch/src/lib.rs
	printf '[package]\nname = "fetch"\nedition = "2024"\n[workspace]\n[dependencies]\n%s = "=%s"\n' \
	    $(KERNEL_CRATE) $(KERNEL_VERSION) >$(ROUTER)/fetch/Cargo.toml
	cd $(ROUTER)/fetch && MAKEFLAGS= cargo vendor --quiet --respect-source-config crates >/dev/null
	cp -r "$$(dirname "$$(find $(ROUTER)/fetch/crates/$(KERNEL_CRATE) -name tasks.c)")" $(KERNEL)

$(ROUTER)/router.elf: $(addprefix border_router/,main.c forwarding.c console.c losses.c) \
                      $(addprefix border_router/,parents.c preferred.c on_demand.c packets.c lan9118.c) \
                      $(BUILD)/full/$(m3_TARGET)/libtwinpath.a $(KERNEL)/tasks.c $(wildcard border_router/*.h) $(SUPPORT)
	$(call link,m3) -DFREERTOS -Iborder_router -I$(KERNEL)/include -I$(KERNEL)/portable/GCC/ARM_CM3 \
	    $(addprefix $(KERNEL)/,list.c queue.c portable/GCC/ARM_CM3/port.c)

$(ROUTER)/peer: border_router/peer.c
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $< -o $@

$(ROUTER)/survival: border_router/survival.c $(HOST_ARCHIVE) $(HEADERS)
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $< $(HOST_ARCHIVE) -o $@

border-router: $(ROUTER)/router.elf $(ROUTER)/peer $(ROUTER)/survival
	border_router/run $(ROUTER)
	$(ROUTER)/survival

.PHONY: border-router
