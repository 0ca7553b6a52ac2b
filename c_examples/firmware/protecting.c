/* Prints the instructions of all of a router's backups against the loss of a neighbour, for every router, and
 * then the buffer and the deepest stack. The build provides the network, as for instructions.c. */
#include "measured.h"
#include "tour.h"

int main(void) {
    static uint64_t buffer[TP_BACKUPS_SIZE(MESH_NODES, MESH_EDGES, MESH_RISKS, 0) / 8];
    static tp_backup backup = TP_BACKUP;
    tp_capacity capacity = MESH_CAPACITY;
    tp_backups_request request = TP_BACKUPS_REQUEST(0);
    tp_router *router;
    (void)memory;
    CALL(tp_init(buffer, sizeof buffer, &capacity, &router));
    CALL(tp_load(router, &mesh_topology));
    request.protect = TP_DISJOINT_NODES;
    for (; request.source < MESH_NODES; request.source++) {
        CALL(tp_start_backups(router, &request));
        while (status != TP_DONE) CALL(tp_next_backup(router, 500, &backup));

        board_start_counting();
        status = tp_start_backups(router, &request);
        while (status == TP_OK || status == TP_PAUSED) status = tp_next_backup(router, 500, &backup);
        print_line("instructions ", board_instructions());
        REQUIRE(status == TP_DONE);
    }
    print_line("memory ", sizeof buffer);
    print_line("stack ", deepest);
    return 0;
}
