/* What the parts of the tour share: one buffer, and calls that are checked and perhaps measured. */
#ifndef TOUR_H
#define TOUR_H

#include "board.h"
#include "twinpath.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* The most stack that a call has taken, if that is measured. */
uint32_t deepest;

#ifdef MEASURE_STACK
enum { PAINTED_WORDS = 512, PAINT = 0x5a7c3e19 };

#ifdef __riscv
#define READ_STACK_POINTER "mv %0, sp"
#else
#define READ_STACK_POINTER "mov %0, sp"
#endif

/* Paints below the caller's frame, makes the call, and finds the lowest word that changed. */
#define MEASURED(call)                                                                             \
    do {                                                                                           \
        volatile uint32_t *top;                                                                    \
        __asm__ volatile(READ_STACK_POINTER : "=r"(top));                                          \
        for (int word = 1; word <= PAINTED_WORDS; word++) top[-word] = PAINT;                      \
        call;                                                                                      \
        int used = PAINTED_WORDS;                                                                  \
        while (used > 0 && top[-used] == PAINT) used--;                                            \
        if (4u * used > deepest) deepest = 4u * used;                                              \
    } while (0)
#else
#define MEASURED(call) call
#endif

#define CALL(call)                                                                                 \
    do {                                                                                           \
        MEASURED(status = (call));                                                                 \
        REQUIRE(status >= 0);                                                                      \
    } while (0)

/* Also sets `count` to the call's instructions. */
#define COUNTED(count, call)                                                                       \
    CALL((board_start_counting(), status = (call), count = board_instructions(), status))

static uint64_t memory[11000 / 8];
static tp_status status;

#endif
