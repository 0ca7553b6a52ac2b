/* The three hooks that an archive built with --defmt calls. Here the frames leave as hex digits. */
#include "../networks/fusion.h"
#include "board.h"

static uint32_t saved_state;

void tp_log_acquire(void) { saved_state = board_lock(); }

void tp_log_release(void) { board_unlock(saved_state); }

void tp_log_write(const uint8_t *bytes, size_t count) {
    for (size_t at = 0; at < count; at++) {
        const char *digits = "0123456789ABCDEF";
        const char pair[] = {digits[bytes[at] >> 4], digits[bytes[at] & 15], 0};
        board_print(pair);
    }
}

int main(void) {
    static uint64_t memory[FUSION_MEMORY_SIZE / 8];
    tp_capacity capacity = FUSION_CAPACITY;
    tp_query query = TP_QUERY(FUSION_NODE_TRIGGER, FUSION_NODE_BRAKE);
    tp_answer answer = TP_ANSWER;
    tp_router *router;
    REQUIRE(tp_init(memory, sizeof memory, &capacity, &router) == TP_OK);
    REQUIRE(tp_load(router, &fusion_topology) == TP_OK);
    REQUIRE(tp_solve(router, &query, &answer) == TP_OK);
    return 0;
}
