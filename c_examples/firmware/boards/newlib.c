/* What newlib's printf needs from a board: somewhere to write, and a heap for its buffer. */
#include <stddef.h>

#include "../board.h"

int _write(int file, const char *bytes, int count) {
    (void)file;
    for (int at = 0; at < count; at++) board_print((char[2]){bytes[at], 0});
    return count;
}

void *_sbrk(ptrdiff_t growth) {
    extern char bss_end[];
    static char *end = bss_end;
    end += growth;
    return end - growth;
}
