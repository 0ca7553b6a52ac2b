/* A hyperarc changes the answer. A position fix that needs the camera and the radar at once is as
 * slow as the slower of them, and leaves neither for the second route. */
#include "example.h"

enum { TRIGGER, CAMERA, RADAR, LIDAR, FIX, BRAKE, NODES };
static const char *const names[] = {"trigger", "camera", "radar", "lidar", "fix", "brake"};

static uint32_t add_arc(tp_router *router, uint32_t tail, uint32_t head, uint32_t weight) {
    tp_edge arc = TP_ARC_EDGE(tail, head, weight);
    uint32_t id;
    check(tp_add_edge(router, &arc, &id));
    return id;
}

int main(void) {
    static uint64_t memory[TP_MEMORY_SIZE(NODES, 7, 2, 0) / 8];
    tp_capacity capacity = TP_CAPACITY(NODES, 7, 2, 0);
    tp_query query = TP_QUERY(TRIGGER, BRAKE);
    tp_router *router;

    check(tp_init(memory, sizeof memory, &capacity, &router));
    for (int node = 0; node < NODES; node++) check(tp_add_node(router, NULL));
    add_arc(router, TRIGGER, CAMERA, 2);
    add_arc(router, TRIGGER, RADAR, 3);
    add_arc(router, TRIGGER, LIDAR, 8);
    add_arc(router, RADAR, BRAKE, 4);
    add_arc(router, LIDAR, BRAKE, 1);
    add_arc(router, FIX, BRAKE, 1);
    uint32_t camera_alone = add_arc(router, CAMERA, FIX, 2);
    printf("If the camera is enough for a fix:\n");
    solve_and_print(router, &query, names);

    const uint32_t both[] = {CAMERA, RADAR};
    tp_edge fusion = TP_HYPERARC_EDGE(both, 2, FIX, 2);
    check(tp_remove_edge(router, camera_alone));
    check(tp_add_edge(router, &fusion, NULL));
    printf("If a fix needs the camera and the radar:\n");
    solve_and_print(router, &query, names);
    return 0;
}
