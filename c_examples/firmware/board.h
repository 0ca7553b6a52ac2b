/* What an image needs from its board. Each file in boards/ provides it. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

void board_print(const char *text);
void board_exit(int status);

/* The emulator's count of instructions since board_start_counting. */
void board_start_counting(void);
uint32_t board_instructions(void);

/* Masks interrupts, and returns the state that board_unlock puts back. */
uint32_t board_lock(void);
void board_unlock(uint32_t state);

/* Cortex-M only: calls `handler` from a timer interrupt, every `ticks` clock ticks. */
void board_start_timer(uint32_t ticks, void (*handler)(void));

static inline void print_number(const char *before, uint32_t number) {
    char digits[11] = {0}, *first = &digits[10];
    do *--first = (char)('0' + number % 10);
    while ((number /= 10) != 0);
    board_print(before);
    board_print(first);
}

static inline void print_line(const char *before, uint32_t number) {
    print_number(before, number);
    board_print("\n");
}

static inline void require(int holds, uint32_t line) {
    if (holds) return;
    print_number("FAILED at line ", line);
    board_print("\n");
    board_exit(1);
}
#define REQUIRE(condition) require(condition, __LINE__)

#endif
