/* Choices that are made from a fuzzer's bytes. */
#ifndef FUZZING_H
#define FUZZING_H

#include "test.h"

enum { NODES = 9, ROOM = 10 };

static const uint8_t *input, *input_end;
static tp_router *router;

static uint32_t below(uint32_t limit) { return input < input_end ? *input++ % limit : 0; }

static int rarely(void) { return below(32) == 31; }

/* Usually below `limit`, and sometimes at an edge of some integer type. */
static uint32_t number(uint32_t limit) {
    static const uint32_t edges[] = {255,   32767,      65534,      65535,
                                     65536, 0x7fffffff, 0xfffffffe, 0xffffffff};
    return rarely() ? (below(2) ? limit : edges[below(8)]) : below(limit);
}

/* Usually the pointer, and sometimes null or misaligned. */
static void *spoil(const void *pointer) {
    return (void *)(rarely() ? (below(2) ? 0 : (uintptr_t)pointer + 1) : (uintptr_t)pointer);
}

static tp_status named(tp_status status) {
    TRUE(strcmp(tp_status_name(status), "invalid"));
    return status;
}

static uint32_t lock(void) { return 7; }
static void unlock(uint32_t state) { EXPECT(state, 7); }

#endif
