/* Any Cortex-M under QEMU. The build defines CLOCK_MHZ. */
#include <stdint.h>

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

#include "semihosting.h"

#define SYSTICK_CONTROL (*(volatile uint32_t *)0xe000e010)
#define SYSTICK_RELOAD (*(volatile uint32_t *)0xe000e014)
#define SYSTICK_CURRENT (*(volatile uint32_t *)0xe000e018)
#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xe000ed88)
enum { ENABLE = 1, INTERRUPT = 2, CPU_CLOCK = 4, SYSTICK_MAX = 0xffffff };

static void (*volatile timer_handler)(void);

static void start_systick(uint32_t reload, uint32_t control) {
    SYSTICK_CONTROL = 0;
    SYSTICK_RELOAD = reload;
    SYSTICK_CURRENT = 0;
    SYSTICK_CONTROL = ENABLE | CPU_CLOCK | control;
}

void board_start_counting(void) { start_systick(SYSTICK_MAX, 0); }

/* With -icount shift=0, an instruction takes one nanosecond. */
uint32_t board_instructions(void) { return (-SYSTICK_CURRENT & SYSTICK_MAX) * 125 / CLOCK_MHZ * 8; }

void board_start_timer(uint32_t ticks, void (*handler)(void)) {
    timer_handler = handler;
    start_systick(ticks - 1, INTERRUPT);
}

uint32_t board_lock(void) {
    uint32_t mask;
    __asm__ volatile("mrs %0, primask\n cpsid i" : "=r"(mask) : : "memory");
    return mask;
}

void board_unlock(uint32_t state) { __asm__ volatile("msr primask, %0" : : "r"(state) : "memory"); }

#ifdef FREERTOS
void vPortSVCHandler(void), xPortPendSVHandler(void), xPortSysTickHandler(void);
#define SYSTEM_HANDLERS [10] = vPortSVCHandler, [13] = xPortPendSVHandler, xPortSysTickHandler
#else
static void systick(void) { timer_handler(); }
#define SYSTEM_HANDLERS [14] = systick
#endif

void reset(void) {
#ifdef __ARM_FP
    COPROCESSOR_ACCESS |= 0xfu << 20;
    __asm__ volatile("dsb\n isb");
#endif
    run_main();
}

extern uint32_t stack_top[];

__attribute__((section(".start"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[15])(void);
} vectors = {stack_top, {reset, fault, fault, SYSTEM_HANDLERS}};
