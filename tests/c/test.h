/* Assertions, and buffers with guard bytes on both sides. */
#ifndef TEST_H
#define TEST_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "twinpath.h"

static inline void expect(long long got, long long wanted, const char *text, const char *file,
                          int line) {
    if (got == wanted) return;
    fprintf(stderr, "%s:%d: %s is %lld, not %lld\n", file, line, text, got, wanted);
    abort();
}

#define EXPECT(got, wanted) expect((long long)(got), (long long)(wanted), #got, __FILE__, __LINE__)
#define OK(call) EXPECT(call, TP_OK)
#define TRUE(condition) EXPECT(!!(condition), 1)

enum { GUARD = 64, GUARD_BYTE = 0xc5 };

/* The bytes between the guards are left uninitialised, for Valgrind to watch. */
static inline void *guarded(size_t size) {
    unsigned char *start = (unsigned char *)malloc(size + 2 * GUARD);
    TRUE(start);
    memset(start, GUARD_BYTE, GUARD);
    memset(start + GUARD + size, GUARD_BYTE, GUARD);
    return start + GUARD;
}

static inline void check_and_free(void *buffer, size_t size) {
    unsigned char *start = (unsigned char *)buffer - GUARD;
    for (size_t at = 0; at < GUARD; at++) {
        EXPECT(start[at], GUARD_BYTE);
        EXPECT(start[GUARD + size + at], GUARD_BYTE);
    }
    free(start);
}

#endif
