/* Calls every function, on a mesh, a hypergraph and an acyclic network. Every board must print
 * just what the host does. With MEASURE_STACK it also prints the deepest stack of any call. */
#include "../networks/fusion.h"
#include "../networks/lanes.h"
#include "../networks/mesh.h"
#include "tour.h"
#include "tour_planner.h"

static uint64_t for_table[TP_TABLE_SIZE(2, 48) / 8];
static tp_router *router;
static tp_answer answer = TP_ANSWER;
static uint32_t edges[2][24], nodes[24];
static tp_route routes[2] = {TP_ROUTE(edges[0], nodes, 24), TP_ROUTE(edges[1], nodes, 24)};

static void load(const char *title, tp_capacity capacity, const tp_topology *topology) {
    board_print(title);
    REQUIRE(tp_memory_size(capacity.nodes, capacity.edges, capacity.tails, capacity.risks) <=
            sizeof memory);
    CALL(tp_init(memory, sizeof memory, &capacity, &router));
    CALL(tp_load(router, topology));
}

static void print_answer(void) {
    board_print(tp_status_name(answer.status));
    print_number(" cost ", (uint32_t)answer.cost);
    print_number(" bound ", (uint32_t)answer.lower_bound);
    print_number(" shared ", answer.shared);
    print_number(" steps ", (uint32_t)answer.steps);
    print_number(" labels ", (uint32_t)answer.labels);
    print_number(" memory ", (uint32_t)answer.memory);
    for (uint32_t index = 0; index < answer.route_count; index++) {
        CALL(tp_get_route(router, index, &routes[index % 2]));
        board_print(" |");
        for (uint32_t hop = 0; hop < routes[index % 2].length; hop++)
            print_number(" ", edges[index % 2][hop]);
    }
    board_print("\n");
}

static void solve(const tp_query *query) {
    CALL(tp_solve(router, query, &answer));
    print_answer();
}

static void tour_mesh(void) {
    tp_query query = TP_QUERY(MESH_NODE_BORDER, 1);
    load("mesh\n", (tp_capacity)MESH_CAPACITY, &mesh_topology);
    query.epsilon_ppm = 0;
    for (query.sink = 1; query.sink < MESH_NODES; query.sink++) {
        query.objective = query.sink % 3;
        CALL(tp_set_rule(&query, query.sink % 2 ? TP_DISJOINT_LINKS : TP_DISJOINT_NODES));
        solve(&query);
    }
    query = (tp_query)TP_QUERY(MESH_NODE_BORDER, 0);
    query.method = TP_METHOD_LABELS;
    query.epsilon_ppm = 0;
    for (query.sink = MESH_NODE_M40; query.sink < MESH_NODES; query.sink++) solve(&query);

    query = (tp_query)TP_QUERY(MESH_NODE_M30, MESH_NODE_M01);
    CALL(tp_start(router, &query));
    for (uint32_t sink = MESH_NODE_M50; sink < MESH_NODES; sink++) {
        CALL(tp_retarget(router, sink));
        do CALL(tp_resume(router, 100, &answer));
        while (status == TP_PAUSED);
        print_answer();
    }
    CALL(tp_abandon(router));
}

static void tour_sets(void) {
    static const tp_ends ends[] = {{MESH_NODE_M30, MESH_NODE_M57}, {MESH_NODE_M01, MESH_NODE_M50}};
    static const uint32_t site = 9;
    tp_query query = TP_QUERY(MESH_NODE_M30, MESH_NODE_M53);
    load("sets\n", (tp_capacity)TP_SET_CAPACITY(MESH_NODES, MESH_EDGES, 0, 0, 2), &mesh_topology);
    CALL(tp_set_node_risks(router, MESH_NODE_M47, &site, 1));
    CALL(tp_set_node_risks(router, MESH_NODE_M49, &site, 1));
    CALL(tp_set_rule(&query, TP_DISJOINT_LINKS_AND_RISKS));
    query.max_steps = 200000;
    query.routes = 3;
    solve(&query);
    query.routes = 2;
    query.max_hops = 6;
    solve(&query);
    query.max_hops = TP_NO_HOP_LIMIT;
    solve(&query);
    query.keep = edges[1];
    query.keep_count = routes[1].length;
    solve(&query);
    query = (tp_query)TP_QUERY(0, 0);
    query.ends = ends;
    query.max_steps = 200000;
    solve(&query);
}

static void tour_labels(void) {
    static const uint32_t tolerances[] = {0, 1000, 10000, 30000};
    tp_query query = TP_QUERY(LANES_NODE_IN, LANES_NODE_OUT);
    load("acyclic\n", (tp_capacity)LANES_CAPACITY, &lanes_topology);
    query.method = TP_METHOD_LABELS;
    for (uint32_t at = 0; at < COUNT(tolerances); at++) {
        query.epsilon_ppm = tolerances[at];
        solve(&query);
        REQUIRE(answer.status <= TP_WITHIN_EPSILON && (answer.labels > 1 || tolerances[at] > 1000));
    }
}

static void tour_hypergraph(void) {
    static const uint32_t tails[] = {FUSION_NODE_FIX, FUSION_NODE_LIDAR},
                          risks[] = {7, 4000000000u};
    static const tp_edge hyperarc = {TP_HYPERARC, 0, FUSION_NODE_BRAKE, 1, 0, tails, 2, risks, 2};
    static const tp_element excluded = TP_RISK_ELEMENT(7);
    tp_query query = TP_QUERY(FUSION_NODE_TRIGGER, FUSION_NODE_BRAKE);
    tp_element listed[4];
    uint32_t node, edge, count;

    load("hypergraph\n",
         (tp_capacity)TP_CAPACITY(FUSION_NODES + 1, FUSION_EDGES + 2, FUSION_TAILS + 2, 2),
         &fusion_topology);
    CALL(tp_add_edge(router, &hyperarc, &edge));
    solve(&query);
    query.method = TP_METHOD_LABELS;
    query.exclude = &excluded;
    query.exclude_count = 1;
    solve(&query);

    CALL(tp_add_node(router, &node));
    CALL(tp_add_link(router, FUSION_NODE_BRAKE, node, 9, NULL));
    CALL(tp_set_weight(router, edge, 0, 0));
    CALL(tp_set_edge_up(router, 0, 1));
    CALL(tp_set_node_up(router, node, 1));
    CALL(tp_set_transit(router, FUSION_NODE_MAP, 0));
    query = (tp_query)TP_QUERY(FUSION_NODE_TRIGGER, node);
    CALL(tp_set_rule(&query, TP_DISJOINT_NODES_AND_RISKS));
    query.flags = TP_ALLOW_SHARING | TP_DIAGNOSE;
    solve(&query);
    CALL(tp_get_elements(router, TP_SINGLE_POINTS_OF_FAILURE, listed, COUNT(listed), &count));
    print_number("single points of failure ", count);

    tp_route *const pair[] = {&routes[0], &routes[1]};
    tp_fault faults[4];
    CALL(tp_verify(router, &query, pair, faults, COUNT(faults), &count));
    print_number(", faults ", count);
    board_print("\n");
    CALL(tp_remove_edge(router, edge));
    CALL(tp_remove_node(router, node));
    CALL(tp_set_transit(router, FUSION_NODE_MAP, 1));
    query.sink = FUSION_NODE_BRAKE;
    solve(&query);
}

/* The nodes have sparse ids, which need all 64 bits. */
static uint64_t id_of(uint32_t node) { return (uint64_t)node << 40 | 0x124b; }

static uint32_t list_edges(void *context, uint64_t node, uint32_t index, uint64_t *tail,
                           uint32_t *weight) {
    const tp_topology *topology = context;
    for (uint32_t at = 0; at < topology->edge_count; at++) {
        const tp_edge *edge = &topology->edges[at];
        if (id_of(edge->head) != node || index-- > 0) continue;
        *tail = id_of(edge->tail);
        *weight = edge->weight;
        return 1;
    }
    return 0;
}

/* The second of each two calls is told that the first one's route has failed. */
static void tour_on_demand(const tp_topology *topology, uint32_t source, uint32_t destination) {
    static uint64_t hops[2][32];
    static tp_pair pair = TP_PAIR(hops[0], hops[1], 32);
    tp_pair_request request =
        TP_PAIR_REQUEST(id_of(source), id_of(destination), list_edges, (void *)topology);
    request.epsilon_ppm = 0;
    request.failed = hops[0];
    for (uint32_t call = 0; call < 4; call++) {
        request.failed_length = call % 2 ? pair.routes[0].length : 0;
        request.max_hops = call < 2 ? TP_NO_HOP_LIMIT : 32;
        CALL(tp_find_pair(&request, memory, sizeof memory, &pair));
        REQUIRE(pair.route_count == 2 - call % 2);
        print_number("on demand: cost ", (uint32_t)pair.cost);
        print_number(" steps ", (uint32_t)pair.steps);
        for (uint32_t hop = 0; hop < pair.routes[0].length; hop++)
            print_number(" ", (uint32_t)(hops[0][hop] >> 40));
        board_print("\n");
    }
}

static void tour_hop_by_hop(void) {
    const size_t scratch_size = TP_SEGMENTS_SCRATCH_SIZE(MESH_NODES);
    static const uint32_t site = 9;
    static tp_backup backup = TP_BACKUP;
    tp_backups_request request = TP_BACKUPS_REQUEST(MESH_NODE_M30);
    tp_query query = TP_QUERY(MESH_NODE_M30, MESH_NODE_M57);
    tp_steering steering = TP_STEERING;
    tp_edge spur = TP_LINK_EDGE(MESH_NODE_M30, MESH_NODE_M49, 1, 1);
    spur.risks = &site;
    spur.risk_count = 1;
    tp_capacity capacity = TP_SET_CAPACITY(MESH_NODES, MESH_EDGES + 1, 0, 1, 1);
    CALL(tp_init(memory + scratch_size / 8, sizeof memory - scratch_size, &capacity, &router));
    CALL(tp_load(router, &mesh_topology));
    CALL(tp_add_edge(router, &spur, NULL));
    CALL(tp_set_node_risks(router, MESH_NODE_M47, &site, 1));
    CALL(tp_set_medium(router, MESH_NODE_M40, 1));
    solve(&query);
    tp_segments_request route = TP_SEGMENTS_REQUEST(query.source, edges[1], routes[1].length);
    CALL(tp_find_segments(router, &route, memory, scratch_size, &steering));
    print_number("segments ", steering.segment_count);

    request.protect = TP_DISJOINT_NODES_AND_RISKS;
    request.max_segments = 2;
    CALL(tp_start_backups(router, &request));
    while (status != TP_DONE) {
        CALL(tp_next_backup(router, 100, &backup));
        if (status != TP_OK) continue;
        print_number(" to ", backup.destination);
        print_number(" costs ", backup.protects == TP_UNPROTECTED ? 0 : backup.cost);
        for (uint32_t at = 0; at < backup.segment_count; at++) print_number(" ", backup.segments[at].node);
    }
    print_number(" steps ", (uint32_t)backup.steps);
    board_print("\n");
}

static void tour_table(void) {
    tp_table *table;
    REQUIRE(tp_table_size(2, 48) == sizeof for_table);
    CALL(tp_table_init(for_table, sizeof for_table, 2, 48, board_lock, board_unlock, &table));
    CALL(tp_table_publish(table, 1, router));
    CALL(tp_table_fail_edge(table, edges[0][0]));
    CALL(tp_table_route(table, 1, &routes[1]));
    print_number("failed over at cost ", routes[1].cost);
    board_print("\n");
    CALL(tp_table_restore_edge(table, edges[0][0]));
    CALL(tp_table_withdraw(table, 1));
}

int main(void) {
    CALL(tp_check_version(TP_VERSION));
    tour_mesh();
    tour_sets();
    tour_labels();
    tour_hypergraph();
    tour_table();
    tour_on_demand(&mesh_topology, MESH_NODE_BORDER, MESH_NODE_M57);
    tour_on_demand(&lanes_topology, LANES_NODE_IN, LANES_NODE_OUT);
    tour_hop_by_hop();
    tour_planner();
    tour_rpl();
#ifdef MEASURE_STACK
    print_number("stack ", deepest);
    board_print("\n");
#endif
    return 0;
}
