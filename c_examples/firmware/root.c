/* An RPL root of 500 nodes with two parents each: prints its memory, and what a DAO costs.
 * The nodes stand in 10 ranks of 50, and each picks its parents among the nearest above it. */
#include <string.h>

#include "board.h"
#include "twinpath_rpl.h"

enum { NODES = 500, RANK = 50, HOPS = 6400, SAMPLES = 50 };

static uint64_t memory[TP_RPL_SIZE(NODES, 2 * NODES, HOPS) / 8];
static tp_rpl *rpl;

/* Node 0 is the root. */
static tp_address address(uint32_t node) {
    tp_address it = {{0xfd, [13] = 1, (uint8_t)(node >> 8), (uint8_t)node}};
    return it;
}

/* Sends a node's DAO. In the first rank, the second parent is a neighbour in the same rank. */
static void announce(uint32_t node, uint8_t sequence, uint32_t reach) {
    uint8_t dao[72] = {155, 2, [8] = 5, 18, 0, 128, [28] = 6, 20, 0, 0x80, sequence, 255,
                       [50] = 6, 20, 0, 0x20, sequence, 255};
    uint32_t rank = (node - 1) / RANK, above = 1 + (rank > 0 ? rank - 1 : 0) * RANK;
    tp_address target = address(node), best = address(rank > 0 ? node - RANK : 0);
    tp_address second = address(above + (node - 1 + reach) % RANK);
    tp_rpl_dao taken = TP_RPL_DAO;
    memcpy(dao + 12, &target, 16);
    memcpy(dao + 34, &best, 16);
    memcpy(dao + 56, &second, 16);
    REQUIRE(tp_rpl_take_dao_from(rpl, &target, dao, sizeof dao, 0, &taken) == TP_OK);
}

/* It counts the work that follows each DAO only if `counts_work`. */
static uint32_t mean_cost(uint8_t sequence, uint32_t reach, int counts_work) {
    uint64_t total = 0;
    for (uint32_t node = 3; node <= NODES; node += NODES / SAMPLES) {
        board_start_counting();
        announce(node, sequence, reach);
        if (!counts_work) total += board_instructions();
        REQUIRE(tp_rpl_work(rpl, UINT64_MAX) == TP_OK);
        if (counts_work) total += board_instructions();
    }
    return (uint32_t)(total / SAMPLES);
}

int main(void) {
    tp_rpl_config config = TP_RPL_CONFIG(NODES, 2 * NODES);
    tp_settings settings = TP_SETTINGS(0, HOPS, board_lock, board_unlock);
    config.address = address(0);
    REQUIRE(sizeof memory <= 88 * 1024);
    REQUIRE(tp_rpl_init(memory, sizeof memory, &config, &settings, &rpl) == TP_OK);
    for (uint32_t node = NODES; node > 0; node--) announce(node, 1, 1 + node % 3);
    for (uint32_t node = 3; node <= NODES; node += NODES / SAMPLES) announce(node, 2, 1);
    REQUIRE(tp_rpl_work(rpl, UINT64_MAX) == TP_OK);

    print_number("RPL root of 500 nodes: bytes ", sizeof memory);
    print_number(", mean instructions for a DAO that changes nothing ", mean_cost(3, 1, 1));
    print_number(", for one with a new parent, replanning included ", mean_cost(4, 4, 1));
    print_number(", and until it has its route ", mean_cost(5, 1, 0));
    for (uint32_t node = 1; node <= NODES; node++) {
        tp_destination destination = TP_DESTINATION;
        tp_address it = address(node);
        REQUIRE(tp_rpl_destination(rpl, &it, &destination) == TP_OK);
        REQUIRE(destination.protection == TP_PROTECTION_PROTECTED && destination.settled);
    }
    board_print("\n");
    return 0;
}
