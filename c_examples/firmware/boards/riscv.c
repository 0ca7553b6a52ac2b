/* RV32 on QEMU's virt machine. */
#include <stdint.h>

/* GCC 12 selects no libraries for an -march that names Zicsr, so it is enabled here instead. */
#define WITH_CSR(code) ".option push\n.option arch, +zicsr\n" code "\n.option pop"

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t a0 __asm__("a0") = operation;
    register uintptr_t a1 __asm__("a1") = argument;
    __asm__ volatile(".balign 16\n.option push\n.option norvc\n"
                     "slli zero, zero, 0x1f\n ebreak\n srai zero, zero, 7\n.option pop"
                     : "+r"(a0)
                     : "r"(a1)
                     : "memory");
}

#include "semihosting.h"

enum { MACHINE_INTERRUPTS = 8 };
static uint32_t counted_from;

uint32_t board_instructions(void) {
    uint32_t retired;
    __asm__ volatile(WITH_CSR("csrr %0, minstret") : "=r"(retired));
    return retired - counted_from;
}

void board_start_counting(void) { counted_from += board_instructions(); }

uint32_t board_lock(void) {
    uint32_t status;
    __asm__ volatile(WITH_CSR("csrrci %0, mstatus, %1")
                     : "=r"(status)
                     : "i"(MACHINE_INTERRUPTS)
                     : "memory");
    return status & MACHINE_INTERRUPTS;
}

void board_unlock(uint32_t state) {
    __asm__ volatile(WITH_CSR("csrs mstatus, %0") : : "r"(state) : "memory");
}

__attribute__((used)) static void start(void) {
    __asm__ volatile(WITH_CSR("csrw mtvec, %0") : : "r"(fault));
    run_main();
}

__attribute__((section(".start"), naked)) void reset(void) {
    __asm__("la sp, stack_top\n j start");
}
