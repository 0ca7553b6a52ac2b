/* An RPL root of 500 nodes with two parents each: prints its memory, and what a DAO costs.
 * The nodes stand in 10 ranks of 50, and each picks its parents among the nearest above it. */
#include <string.h>

#include "tour.h"
#include "twinpath_rpl.h"

enum { NODES = 500, RANK = 50, HOPS = 6400, SAMPLES = 50 };

static uint64_t buffer[TP_RPL_SIZE(NODES, 2 * NODES, HOPS) / 8];
static tp_rpl *rpl;

/* Node 0 is the root. */
static tp_address address(uint32_t node) {
    tp_address it = {{0xfd, [13] = 1, (uint8_t)(node >> 8), (uint8_t)node}};
    return it;
}

/* Sends a node's DAO, and returns the instructions that it takes. In the first rank, the second parent is a
 * neighbour in the same rank. */
static uint32_t announce(uint32_t node, uint8_t sequence, uint32_t reach) {
    uint8_t dao[72] = {155, 2, [8] = 5, 18, 0, 128, [28] = 6, 20, 0, 0x80, sequence, 255,
                       [50] = 6, 20, 0, 0x20, sequence, 255};
    uint32_t rank = (node - 1) / RANK, above = 1 + (rank > 0 ? rank - 1 : 0) * RANK;
    tp_address target = address(node), best = address(rank > 0 ? node - RANK : 0);
    tp_address second = address(above + (node - 1 + reach) % RANK);
    tp_rpl_dao taken = TP_RPL_DAO;
    memcpy(dao + 12, &target, 16);
    memcpy(dao + 34, &best, 16);
    memcpy(dao + 56, &second, 16);
    uint32_t count;
    COUNTED(count, tp_rpl_take_dao_from(rpl, &target, dao, sizeof dao, 0, &taken));
    return count;
}

/* The mean instructions of a DAO with the work that follows it. If asked, it prints each DAO's own. */
static uint32_t mean_cost(uint8_t sequence, uint32_t reach, int prints_each) {
    uint64_t total = 0;
    for (uint32_t node = 3; node <= NODES; node += NODES / SAMPLES) {
        uint32_t work, own = announce(node, sequence, reach);
        COUNTED(work, tp_rpl_work(rpl, UINT64_MAX));
        if (prints_each) print_line("instructions ", own);
        total += own + work;
    }
    return (uint32_t)(total / SAMPLES);
}

int main(void) {
    tp_rpl_config config = TP_RPL_CONFIG(NODES, 2 * NODES);
    tp_settings settings = TP_SETTINGS(0, HOPS, board_lock, board_unlock);
    (void)memory;
    config.address = address(0);
    CALL(tp_rpl_init(buffer, sizeof buffer, &config, &settings, &rpl));
    for (uint32_t node = NODES; node > 0; node--) announce(node, 1, 1 + node % 3);
    for (uint32_t node = 3; node <= NODES; node += NODES / SAMPLES) announce(node, 2, 1);
    CALL(tp_rpl_work(rpl, UINT64_MAX));

    uint32_t refresh = mean_cost(3, 1, 0), new_parent = mean_cost(4, 4, 1);
    for (uint32_t node = 1; node <= NODES; node++) {
        tp_destination destination = TP_DESTINATION;
        tp_address it = address(node);
        REQUIRE(tp_rpl_destination(rpl, &it, &destination) == TP_OK);
        REQUIRE(destination.protection == TP_PROTECTION_PROTECTED && destination.settled);
    }
    print_line("memory ", sizeof buffer);
    print_line("stack ", deepest);
    print_line("The RPL root's instructions for a DAO that changes nothing, on average: ", refresh);
    print_line("For one with a new second parent, until all is settled again: ", new_parent);
    return 0;
}
