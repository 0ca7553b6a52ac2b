/* Start-up, output and exit for an emulated board, which defines `semihost` first. */
#include "../board.h"

enum { WRITE_STRING = 0x04, EXIT = 0x18, EXIT_SUCCEEDED = 0x20026, EXIT_FAILED = 0x20023 };

extern uint32_t data_in_flash[], data_start[], data_end[], bss_end[];
int main(void);

void board_print(const char *text) { semihost(WRITE_STRING, (uintptr_t)text); }

void board_exit(int status) {
    for (;;) semihost(EXIT, status == 0 ? EXIT_SUCCEEDED : EXIT_FAILED);
}

static void fault(void) __attribute__((aligned(4)));
static void fault(void) {
    board_print("FAILED with a processor fault\n");
    board_exit(1);
}

static void run_main(void) {
    const uint32_t *from = data_in_flash;
    volatile uint32_t *to = data_start;
    while (to < data_end) *to++ = *from++;
    while (to < bss_end) *to++ = 0;
    board_exit(main());
}
