/* The released C interface: numbers, layouts and signatures. Lines may be added to this file, but
 * none may change, except that a struct which starts with its size may grow at its end.
 *
 * Compiling it is the test, for any target. Running it checks the statuses' names. */
#include "twinpath_rpl.h"

#define JOIN_(a, b) a##b
#define JOIN(a, b) JOIN_(a, b)
#define HOLDS(condition) typedef char JOIN(holds_on_line_, __LINE__)[(condition) ? 1 : -1]
/* A figure for 32-bit targets, and one for 64-bit targets. */
#define EITHER(narrow, wide) (sizeof(void *) == 4 ? (narrow) : (wide))
#define SIZE(type, narrow, wide) HOLDS(sizeof(type) == EITHER(narrow, wide))
#define FIELD(type, name, kind, narrow, wide)                                                      \
    HOLDS(offsetof(type, name) == EITHER(narrow, wide) && sizeof(((type *)0)->name) == sizeof(kind))

HOLDS(TP_VERSION >= 3);
HOLDS(TP_VERSION_MAJOR * 10000 + TP_VERSION_MINOR * 100 + TP_VERSION_PATCH >= 300);
HOLDS(sizeof TP_VERSION_STRING >= sizeof "0.3.0");
HOLDS(TP_VERSION >= 4 && TP_VERSION_MAJOR * 100 + TP_VERSION_MINOR >= 4);
HOLDS(TP_POOL_HOPS(3, 1 + 4) == 30);
HOLDS(TP_ROUTER_BYTES <= 1008);
HOLDS(TP_LINK == 1);
HOLDS(TP_ARC == 2);
HOLDS(TP_HYPERARC == 3);
HOLDS(TP_RULE_NODE == 0);
HOLDS(TP_RULE_LINK == 1);
HOLDS(TP_RULE_NODE_RISK == 2);
HOLDS(TP_RULE_LINK_RISK == 3);
HOLDS(TP_MIN_MAX == 0);
HOLDS(TP_MIN_SUM == 1);
HOLDS(TP_SHORTEST_FIRST == 2);
HOLDS(TP_METHOD_AUTO == 0);
HOLDS(TP_METHOD_LABELS == 1);
HOLDS(TP_METHOD_CONFLICT == 2);
HOLDS(TP_ALLOW_SHARING == 1);
HOLDS(TP_DIAGNOSE == 2);
HOLDS(TP_DEFAULT_EPSILON_PPM == 10000);
HOLDS(TP_DEFAULT_MAX_STEPS == 500000000);
HOLDS(TP_NO_COST_LIMIT == UINT32_MAX);
HOLDS(TP_NODE == 1);
HOLDS(TP_EDGE == 2);
HOLDS(TP_RISK == 3);
HOLDS(TP_SHARED == 0);
HOLDS(TP_SINGLE_POINTS_OF_FAILURE == 1);
HOLDS(TP_ON_CYCLE == 2);
HOLDS(TP_FAULT_BROKEN == 1);
HOLDS(TP_FAULT_DISCONNECTED == 2);
HOLDS(TP_FAULT_SPARE == 3);
HOLDS(TP_FAULT_TOO_DEAR == 4);
HOLDS(TP_FAULT_SHARED == 5);
HOLDS(TP_TABLE_BYTES <= 208);
HOLDS(TP_TABLE_MAX_WORDS >= 96);
/* A buffer that was large enough stays so. */
HOLDS(TP_MEMORY_SIZE(1000, 1000, 0, 0) <= 69024 && TP_MEMORY_SIZE(1000, 1000, 1000, 1000) <= 95024);
HOLDS(TP_NODE_RISKS == 256);
HOLDS(TP_DISJOINT_NODES == 512);
HOLDS(TP_DISJOINT_LINKS == 513);
HOLDS(TP_DISJOINT_NODES_AND_RISKS == 514);
HOLDS(TP_DISJOINT_LINKS_AND_RISKS == 515);
HOLDS(TP_NO_HOP_LIMIT == 0);
HOLDS(TP_BREAKS_KEPT == 768);
HOLDS(TP_FAULT_TOO_LONG == 6);
HOLDS(TP_PLANNER_BYTES <= 1440);
HOLDS(TP_DEFAULT_HOLD_PPM == 50000);
HOLDS(TP_PROTECTION_UNPROVEN == 1024);
HOLDS(TP_PROTECTION_PROTECTED == 1025);
HOLDS(TP_PROTECTION_SHARING == 1026);
HOLDS(TP_PROTECTION_ONE_ROUTE == 1027);
HOLDS(TP_PROTECTION_UNREACHABLE == 1028);
HOLDS(TP_USE_HELD == 0x500);
HOLDS(TP_USE_SHORTEST == 0x501);
HOLDS(TP_NO_COST == 0xffffffffu);
HOLDS(TP_RPL_BYTES <= 1536);
HOLDS(TP_RPL_MAX_PARENTS == 8);
HOLDS(TP_RPL_LEAF_BYTES <= 40);
HOLDS(TP_RPL_FOREVER == UINT32_MAX);
HOLDS(TP_RPL_LINK_UP == 0);
HOLDS(TP_RPL_LINK_LAST_RESORT == 1);
HOLDS(TP_RPL_LINK_FAILED == 2);
HOLDS(TP_RPL_LINK_RETRIED == 3);
HOLDS(TP_RPL_TARGET_CAME == 0x700);
HOLDS(TP_RPL_TARGET_CHANGED == 0x701);
HOLDS(TP_RPL_TARGET_GONE == 0x702);
HOLDS(TP_RPL_LOST_TRACK == 0x703);
HOLDS(TP_VERSION >= 4);
HOLDS(TP_MEDIUM == 257);
HOLDS(TP_ANY_EDGE == 0xffffffff);
HOLDS(TP_NO_SEGMENT_LIMIT == 0xffffffff);
HOLDS(TP_UNPROTECTED == 0);
HOLDS(TP_BACKUPS_BYTES <= 48);
HOLDS(TP_BACKUPS_SIZE(1000, 1000, 0, 0) <= 84072 && TP_BACKUPS_SIZE(1000, 1000, 10, 10) <= 90256);
HOLDS(TP_SEGMENTS_SCRATCH_SIZE(1000) <= 24008);
HOLDS(TP_DEFAULT_PAIR_STEPS == 1000000);
HOLDS(TP_PAIR_SCRATCH_SIZE(1000, 1000) <= 87032 && TP_PAIR_SCRATCH_SIZE(2, 0) <= 1160);

SIZE(tp_capacity, 24, 24);
FIELD(tp_capacity, size, uint32_t, 0, 0);
FIELD(tp_capacity, nodes, uint32_t, 4, 4);
FIELD(tp_capacity, edges, uint32_t, 8, 8);
FIELD(tp_capacity, tails, uint32_t, 12, 12);
FIELD(tp_capacity, risks, uint32_t, 16, 16);
FIELD(tp_capacity, node_risks, uint32_t, 20, 20);

SIZE(tp_edge, 36, 56);
FIELD(tp_edge, kind, uint32_t, 0, 0);
FIELD(tp_edge, tail, uint32_t, 4, 4);
FIELD(tp_edge, head, uint32_t, 8, 8);
FIELD(tp_edge, weight, uint32_t, 12, 12);
FIELD(tp_edge, back_weight, uint32_t, 16, 16);
FIELD(tp_edge, tails, void *, 20, 24);
FIELD(tp_edge, tail_count, uint32_t, 24, 32);
FIELD(tp_edge, risks, void *, 28, 40);
FIELD(tp_edge, risk_count, uint32_t, 32, 48);

SIZE(tp_topology, 24, 40);
FIELD(tp_topology, size, uint32_t, 0, 0);
FIELD(tp_topology, node_count, uint32_t, 4, 4);
FIELD(tp_topology, edges, void *, 8, 8);
FIELD(tp_topology, edge_count, uint32_t, 12, 16);
FIELD(tp_topology, no_transit, void *, 16, 24);
FIELD(tp_topology, no_transit_count, uint32_t, 20, 32);

SIZE(tp_element, 8, 8);
FIELD(tp_element, kind, uint32_t, 0, 0);
FIELD(tp_element, id, uint32_t, 4, 4);

SIZE(tp_query, 72, 88);
FIELD(tp_query, size, uint32_t, 0, 0);
FIELD(tp_query, source, uint32_t, 4, 4);
FIELD(tp_query, sink, uint32_t, 8, 8);
FIELD(tp_query, routes, uint32_t, 12, 12);
FIELD(tp_query, rule, uint32_t, 16, 16);
FIELD(tp_query, objective, uint32_t, 20, 20);
FIELD(tp_query, method, uint32_t, 24, 24);
FIELD(tp_query, flags, uint32_t, 28, 28);
FIELD(tp_query, epsilon_ppm, uint32_t, 32, 32);
FIELD(tp_query, max_cost, uint32_t, 36, 36);
FIELD(tp_query, max_steps, uint64_t, 40, 40);
FIELD(tp_query, exclude, void *, 48, 48);
FIELD(tp_query, exclude_count, uint32_t, 52, 56);
FIELD(tp_query, ends, void *, 56, 64);
FIELD(tp_query, keep, void *, 60, 72);
FIELD(tp_query, keep_count, uint32_t, 64, 80);
FIELD(tp_query, max_hops, uint32_t, 68, 84);

SIZE(tp_answer, 64, 64);
FIELD(tp_answer, size, uint32_t, 0, 0);
FIELD(tp_answer, status, tp_status, 4, 4);
FIELD(tp_answer, route_count, uint32_t, 8, 8);
FIELD(tp_answer, shared, uint32_t, 12, 12);
FIELD(tp_answer, cost, uint64_t, 16, 16);
FIELD(tp_answer, lower_bound, uint64_t, 24, 24);
FIELD(tp_answer, steps, uint64_t, 32, 32);
FIELD(tp_answer, memory, uint64_t, 40, 40);
FIELD(tp_answer, branches, uint64_t, 48, 48);
FIELD(tp_answer, labels, uint64_t, 56, 56);

SIZE(tp_route, 24, 32);
FIELD(tp_route, size, uint32_t, 0, 0);
FIELD(tp_route, cost, uint32_t, 4, 4);
FIELD(tp_route, length, uint32_t, 8, 8);
FIELD(tp_route, capacity, uint32_t, 12, 12);
FIELD(tp_route, edges, void *, 16, 16);
FIELD(tp_route, nodes, void *, 20, 24);

SIZE(tp_fault, 16, 16);
FIELD(tp_fault, kind, uint32_t, 0, 0);
FIELD(tp_fault, route, uint32_t, 4, 4);
FIELD(tp_fault, element, tp_element, 8, 8);

SIZE(tp_edge_info, 28, 28);
FIELD(tp_edge_info, size, uint32_t, 0, 0);
FIELD(tp_edge_info, kind, uint32_t, 4, 4);
FIELD(tp_edge_info, tail, uint32_t, 8, 8);
FIELD(tp_edge_info, head, uint32_t, 12, 12);
FIELD(tp_edge_info, weight, uint32_t, 16, 16);
FIELD(tp_edge_info, back_weight, uint32_t, 20, 20);
FIELD(tp_edge_info, up, uint32_t, 24, 24);

SIZE(tp_node_info, 12, 12);
FIELD(tp_node_info, size, uint32_t, 0, 0);
FIELD(tp_node_info, up, uint32_t, 4, 4);
FIELD(tp_node_info, transit, uint32_t, 8, 8);

SIZE(tp_ends, 8, 8);
FIELD(tp_ends, source, uint32_t, 0, 0);
FIELD(tp_ends, sink, uint32_t, 4, 4);

SIZE(tp_settings, 56, 64);
FIELD(tp_settings, size, uint32_t, 0, 0);
FIELD(tp_settings, source, uint32_t, 4, 4);
FIELD(tp_settings, hops, uint32_t, 8, 8);
FIELD(tp_settings, rule, uint32_t, 12, 12);
FIELD(tp_settings, epsilon_ppm, uint32_t, 16, 16);
FIELD(tp_settings, hold_ppm, uint32_t, 20, 20);
FIELD(tp_settings, max_hops, uint32_t, 24, 24);
FIELD(tp_settings, serves_all, uint32_t, 28, 28);
FIELD(tp_settings, max_steps, uint64_t, 32, 32);
FIELD(tp_settings, lock, void *, 40, 40);
FIELD(tp_settings, unlock, void *, 44, 48);
FIELD(tp_settings, in_use, uint32_t, 48, 56);

SIZE(tp_destination, 20, 20);
FIELD(tp_destination, size, uint32_t, 0, 0);
FIELD(tp_destination, protection, int32_t, 4, 4);
FIELD(tp_destination, settled, uint32_t, 8, 8);
FIELD(tp_destination, cramped, uint32_t, 12, 12);
FIELD(tp_destination, shared, uint32_t, 16, 16);

SIZE(tp_usage, 40, 40);
FIELD(tp_usage, size, uint32_t, 0, 0);
FIELD(tp_usage, cramped, uint32_t, 4, 4);
FIELD(tp_usage, hops, uint32_t, 8, 8);
FIELD(tp_usage, most_hops, uint32_t, 12, 12);
FIELD(tp_usage, steps, uint64_t, 16, 16);
FIELD(tp_usage, label_bytes, uint64_t, 24, 24);
FIELD(tp_usage, needed_hops, uint32_t, 32, 32);

SIZE(tp_census, 28, 28);
FIELD(tp_census, size, uint32_t, 0, 0);
FIELD(tp_census, protected_count, uint32_t, 4, 4);
FIELD(tp_census, sharing_count, uint32_t, 8, 8);
FIELD(tp_census, one_route_count, uint32_t, 12, 12);
FIELD(tp_census, unreachable_count, uint32_t, 16, 16);
FIELD(tp_census, unproven_count, uint32_t, 20, 20);
FIELD(tp_census, cramped_count, uint32_t, 24, 24);

SIZE(tp_path, 28, 40);
FIELD(tp_path, size, uint32_t, 0, 0);
FIELD(tp_path, id, uint32_t, 4, 4);
FIELD(tp_path, length, uint32_t, 8, 8);
FIELD(tp_path, capacity, uint32_t, 12, 12);
FIELD(tp_path, edges, void *, 16, 16);
FIELD(tp_path, nodes, void *, 20, 24);
FIELD(tp_path, cost, uint32_t, 24, 32);

SIZE(tp_segment, 8, 8);
FIELD(tp_segment, node, uint32_t, 0, 0);
FIELD(tp_segment, edge, uint32_t, 4, 4);

SIZE(tp_segments_request, 24, 40);
FIELD(tp_segments_request, size, uint32_t, 0, 0);
FIELD(tp_segments_request, source, uint32_t, 4, 4);
FIELD(tp_segments_request, edges, void *, 8, 8);
FIELD(tp_segments_request, edge_count, uint32_t, 12, 16);
FIELD(tp_segments_request, weights, void *, 16, 24);
FIELD(tp_segments_request, weighted_edges, uint32_t, 20, 32);

SIZE(tp_steering, 20, 24);
FIELD(tp_steering, size, uint32_t, 0, 0);
FIELD(tp_steering, next_hop, tp_segment, 4, 4);
FIELD(tp_steering, segment_count, uint32_t, 12, 12);
FIELD(tp_steering, segments, void *, 16, 16);

SIZE(tp_backups_request, 20, 20);
FIELD(tp_backups_request, size, uint32_t, 0, 0);
FIELD(tp_backups_request, source, uint32_t, 4, 4);
FIELD(tp_backups_request, protect, uint32_t, 8, 8);
FIELD(tp_backups_request, plain, uint32_t, 12, 12);
FIELD(tp_backups_request, max_segments, uint32_t, 16, 16);

SIZE(tp_backup, 56, 56);
FIELD(tp_backup, size, uint32_t, 0, 0);
FIELD(tp_backup, destination, uint32_t, 4, 4);
FIELD(tp_backup, primary, tp_segment, 8, 8);
FIELD(tp_backup, steps, uint64_t, 16, 16);
FIELD(tp_backup, is_limited, uint32_t, 24, 24);
FIELD(tp_backup, protects, uint32_t, 28, 28);
FIELD(tp_backup, cost, uint32_t, 32, 32);
FIELD(tp_backup, next_hop, tp_segment, 36, 36);
FIELD(tp_backup, segment_count, uint32_t, 44, 44);
FIELD(tp_backup, segments, void *, 48, 48);

SIZE(tp_pair_request, 56, 64);
FIELD(tp_pair_request, size, uint32_t, 0, 0);
FIELD(tp_pair_request, epsilon_ppm, uint32_t, 4, 4);
FIELD(tp_pair_request, source, uint64_t, 8, 8);
FIELD(tp_pair_request, destination, uint64_t, 16, 16);
FIELD(tp_pair_request, max_steps, uint64_t, 24, 24);
FIELD(tp_pair_request, edges_into, void *, 32, 32);
FIELD(tp_pair_request, context, void *, 36, 40);
FIELD(tp_pair_request, failed, void *, 40, 48);
FIELD(tp_pair_request, failed_length, uint32_t, 44, 56);
FIELD(tp_pair_request, max_hops, uint32_t, 48, 60);

SIZE(tp_pair_route, 12, 16);
FIELD(tp_pair_route, nodes, void *, 0, 0);
FIELD(tp_pair_route, length, uint32_t, 4, 8);
FIELD(tp_pair_route, cost, uint32_t, 8, 12);

SIZE(tp_shared, 16, 16);
FIELD(tp_shared, tail, uint64_t, 0, 0);
FIELD(tp_shared, head, uint64_t, 8, 8);

SIZE(tp_pair, 96, 104);
FIELD(tp_pair, size, uint32_t, 0, 0);
FIELD(tp_pair, status, tp_status, 4, 4);
FIELD(tp_pair, route_count, uint32_t, 8, 8);
FIELD(tp_pair, is_protected, uint32_t, 12, 12);
FIELD(tp_pair, has_left_out, uint32_t, 16, 16);
FIELD(tp_pair, shared_count, uint32_t, 20, 20);
FIELD(tp_pair, cost, uint64_t, 24, 24);
FIELD(tp_pair, lower_bound, uint64_t, 32, 32);
FIELD(tp_pair, steps, uint64_t, 40, 40);
FIELD(tp_pair, node_count, uint32_t, 48, 48);
FIELD(tp_pair, edge_count, uint32_t, 52, 52);
FIELD(tp_pair, capacity, uint32_t, 56, 56);
FIELD(tp_pair, shared_capacity, uint32_t, 60, 60);
FIELD(tp_pair, shared, void *, 64, 64);
FIELD(tp_pair, routes, tp_pair_route[2], 68, 72);

SIZE(tp_address, 16, 16);
FIELD(tp_address, bytes, uint8_t[16], 0, 0);

SIZE(tp_rpl_config, 48, 48);
FIELD(tp_rpl_config, size, uint32_t, 0, 0);
FIELD(tp_rpl_config, nodes, uint32_t, 4, 4);
FIELD(tp_rpl_config, parents, uint32_t, 8, 8);
FIELD(tp_rpl_config, instance, uint32_t, 12, 12);
FIELD(tp_rpl_config, lifetime_unit, uint32_t, 16, 16);
FIELD(tp_rpl_config, address, tp_address, 20, 20);
FIELD(tp_rpl_config, leaves, uint32_t, 36, 36);
FIELD(tp_rpl_config, retry_after, uint32_t, 40, 40);
FIELD(tp_rpl_config, default_metric, uint32_t, 44, 44);

SIZE(tp_rpl_parent, 17, 17);
FIELD(tp_rpl_parent, address, tp_address, 0, 0);
FIELD(tp_rpl_parent, preference, uint8_t, 16, 16);

SIZE(tp_rpl_path, 24, 32);
FIELD(tp_rpl_path, size, uint32_t, 0, 0);
FIELD(tp_rpl_path, id, uint32_t, 4, 4);
FIELD(tp_rpl_path, length, uint32_t, 8, 8);
FIELD(tp_rpl_path, capacity, uint32_t, 12, 12);
FIELD(tp_rpl_path, hops, void *, 16, 16);
FIELD(tp_rpl_path, needs_tunnel, uint32_t, 20, 24);

SIZE(tp_rpl_link, 28, 28);
FIELD(tp_rpl_link, parent, tp_address, 0, 0);
FIELD(tp_rpl_link, lifetime, uint32_t, 16, 16);
FIELD(tp_rpl_link, metric, uint32_t, 20, 20);
FIELD(tp_rpl_link, has_metric, uint8_t, 24, 24);
FIELD(tp_rpl_link, preference, uint8_t, 25, 25);
FIELD(tp_rpl_link, path_control, uint8_t, 26, 26);
FIELD(tp_rpl_link, reserved, uint8_t, 27, 27);

SIZE(tp_rpl_target, 260, 260);
FIELD(tp_rpl_target, size, uint32_t, 0, 0);
FIELD(tp_rpl_target, address, tp_address, 4, 4);
FIELD(tp_rpl_target, is_leaf, uint8_t, 20, 20);
FIELD(tp_rpl_target, prefix_length, uint8_t, 21, 21);
FIELD(tp_rpl_target, has_sequence, uint8_t, 22, 22);
FIELD(tp_rpl_target, sequence, uint8_t, 23, 23);
FIELD(tp_rpl_target, link_count, uint32_t, 24, 24);
FIELD(tp_rpl_target, links, tp_rpl_link[8], 28, 28);
FIELD(tp_rpl_target, link_states, uint8_t[8], 252, 252);

SIZE(tp_rpl_dao, 24, 24);
FIELD(tp_rpl_dao, size, uint32_t, 0, 0);
FIELD(tp_rpl_dao, sequence, uint32_t, 4, 4);
FIELD(tp_rpl_dao, wants_ack, uint32_t, 8, 8);
FIELD(tp_rpl_dao, skipped, uint32_t, 12, 12);
FIELD(tp_rpl_dao, deferred, uint32_t, 16, 16);
FIELD(tp_rpl_dao, stale, uint32_t, 20, 20);

/* An initialiser of another type is an error, and a missing function fails the link. */
tp_status (*const released_check_version)(uint32_t) = tp_check_version;
const char *(*const released_status_name)(tp_status) = tp_status_name;
size_t (*const released_memory_size)(uint32_t, uint32_t, uint32_t, uint32_t) = tp_memory_size;
tp_status (*const released_init)(void *, size_t, const tp_capacity *, tp_router **) = tp_init;
tp_status (*const released_load)(tp_router *, const tp_topology *) = tp_load;
tp_status (*const released_add_node)(tp_router *, uint32_t *) = tp_add_node;
tp_status (*const released_add_edge)(tp_router *, const tp_edge *, uint32_t *) = tp_add_edge;
tp_status (*const released_add_link)(tp_router *, uint32_t, uint32_t, uint32_t, uint32_t *) =
    tp_add_link;
tp_status (*const released_set_weight)(tp_router *, uint32_t, uint32_t, uint32_t) = tp_set_weight;
tp_status (*const released_set_edge_up)(tp_router *, uint32_t, uint32_t) = tp_set_edge_up;
tp_status (*const released_set_node_up)(tp_router *, uint32_t, uint32_t) = tp_set_node_up;
tp_status (*const released_set_transit)(tp_router *, uint32_t, uint32_t) = tp_set_transit;
tp_status (*const released_remove_node)(tp_router *, uint32_t) = tp_remove_node;
tp_status (*const released_remove_edge)(tp_router *, uint32_t) = tp_remove_edge;
tp_status (*const released_solve)(tp_router *, const tp_query *, tp_answer *) = tp_solve;
tp_status (*const released_start)(tp_router *, const tp_query *) = tp_start;
tp_status (*const released_resume)(tp_router *, uint64_t, tp_answer *) = tp_resume;
tp_status (*const released_retarget)(tp_router *, uint32_t) = tp_retarget;
tp_status (*const released_abandon)(tp_router *) = tp_abandon;
tp_status (*const released_get_route)(const tp_router *, uint32_t, tp_route *) = tp_get_route;
tp_status (*const released_get_elements)(const tp_router *, uint32_t, tp_element *, uint32_t,
    uint32_t *) = tp_get_elements;
tp_status (*const released_verify)(tp_router *, const tp_query *, tp_route *const *, tp_fault *,
    uint32_t, uint32_t *) = tp_verify;
size_t (*const released_table_size)(uint32_t, uint32_t) = tp_table_size;
tp_status (*const released_table_init)(void *, size_t, uint32_t, uint32_t, uint32_t (*)(void),
    void (*)(uint32_t), tp_table **) = tp_table_init;
tp_status (*const released_table_publish)(tp_table *, uint32_t, const tp_router *) =
    tp_table_publish;
tp_status (*const released_table_withdraw)(tp_table *, uint32_t) = tp_table_withdraw;
tp_status (*const released_table_route)(const tp_table *, uint32_t, tp_route *) = tp_table_route;
tp_status (*const released_table_fail)(tp_table *, uint32_t, uint32_t) = tp_table_fail;
tp_status (*const released_table_restore)(tp_table *, uint32_t, uint32_t) = tp_table_restore;
tp_status (*const released_set_node_risks)(tp_router *, uint32_t, const uint32_t *, uint32_t) =
    tp_set_node_risks;
tp_status (*const released_get_edge)(const tp_router *, uint32_t, tp_edge_info *) = tp_get_edge;
tp_status (*const released_get_node)(const tp_router *, uint32_t, tp_node_info *) = tp_get_node;
tp_status (*const released_get_edges_between)(const tp_router *, uint32_t, uint32_t, uint32_t *,
    uint32_t, uint32_t *) = tp_get_edges_between;
tp_status (*const released_get_tails)(const tp_router *, uint32_t, uint32_t *, uint32_t, uint32_t *)
    = tp_get_tails;
tp_status (*const released_set_rule)(tp_query *, uint32_t) = tp_set_rule;
tp_status (*const released_planner_init)(void *, size_t, const tp_capacity *, const tp_settings *,
    tp_planner **) = tp_planner_init;
tp_router *(*const released_planner_network)(tp_planner *) = tp_planner_network;
tp_status (*const released_planner_work)(tp_planner *, uint64_t) = tp_planner_work;
tp_status (*const released_planner_set_served)(tp_planner *, uint32_t, uint32_t) = tp_planner_set_served;
tp_status (*const released_planner_set_risk_up)(tp_planner *, uint32_t, uint32_t) =
    tp_planner_set_risk_up;
tp_status (*const released_planner_trust)(tp_planner *, uint32_t) = tp_planner_trust;
tp_status (*const released_planner_destination)(const tp_planner *, uint32_t, tp_destination *) =
    tp_planner_destination;
tp_status (*const released_planner_next_changed)(tp_planner *, uint32_t *) =
    tp_planner_next_changed;
tp_status (*const released_planner_census)(const tp_planner *, tp_census *) = tp_planner_census;
tp_status (*const released_planner_usage)(const tp_planner *, tp_usage *) = tp_planner_usage;
tp_status (*const released_forward_next_hop)(const tp_planner *, uint32_t, uint32_t *, uint32_t *) =
    tp_forward_next_hop;
tp_status (*const released_forward_route)(const tp_planner *, uint32_t, tp_path *) =
    tp_forward_route;
tp_status (*const released_forward_routes)(const tp_planner *, uint32_t, tp_path *, tp_path *) =
    tp_forward_routes;
tp_status (*const released_forward_undelivered)(const tp_planner *, uint32_t, uint32_t, tp_path *) =
    tp_forward_undelivered;
tp_status (*const released_fail_edge)(const tp_planner *, uint32_t) = tp_fail_edge;
tp_status (*const released_fail_node)(const tp_planner *, uint32_t) = tp_fail_node;
tp_status (*const released_fail_risk)(const tp_planner *, uint32_t) = tp_fail_risk;
tp_status (*const released_set_medium)(tp_router *, uint32_t, uint32_t) = tp_set_medium;
tp_status (*const released_find_segments)(const tp_router *, const tp_segments_request *, void *, size_t,
                                          tp_steering *) = tp_find_segments;
tp_status (*const released_start_backups)(tp_router *, const tp_backups_request *) = tp_start_backups;
tp_status (*const released_next_backup)(tp_router *, uint64_t, tp_backup *) = tp_next_backup;
tp_status (*const released_find_pair)(const tp_pair_request *, void *, size_t, tp_pair *) = tp_find_pair;
uint32_t (*const released_edge_lister)(void *, uint64_t, uint32_t, uint64_t *, uint32_t *) =
    (tp_edge_lister)0;
tp_status (*const released_rpl_init)(void *, size_t, const tp_rpl_config *, const tp_settings *,
    tp_rpl **) = tp_rpl_init;
tp_status (*const released_rpl_set_parents)(tp_rpl *, const tp_address *, const tp_rpl_parent *,
    uint32_t) = tp_rpl_set_parents;
tp_status (*const released_rpl_forget)(tp_rpl *, const tp_address *) = tp_rpl_forget;
tp_status (*const released_rpl_work)(tp_rpl *, uint64_t) = tp_rpl_work;
tp_status (*const released_rpl_get_parents)(const tp_rpl *, const tp_address *, tp_rpl_parent *,
    uint32_t, uint32_t *) = tp_rpl_get_parents;
tp_status (*const released_rpl_destination)(const tp_rpl *, const tp_address *, tp_destination *) =
    tp_rpl_destination;
tp_status (*const released_rpl_next_changed)(tp_rpl *, tp_address *) = tp_rpl_next_changed;
tp_status (*const released_rpl_usage)(const tp_rpl *, tp_usage *) = tp_rpl_usage;
tp_status (*const released_rpl_route)(const tp_rpl *, const tp_address *, tp_rpl_path *) =
    tp_rpl_route;
tp_status (*const released_rpl_routes)(const tp_rpl *, const tp_address *, tp_rpl_path *,
    tp_rpl_path *) = tp_rpl_routes;
tp_status (*const released_rpl_undelivered)(const tp_rpl *, const tp_address *, uint32_t,
    tp_rpl_path *) = tp_rpl_undelivered;
tp_status (*const released_rpl_fail_link)(const tp_rpl *, const tp_address *, const tp_address *) =
    tp_rpl_fail_link;
tp_status (*const released_rpl_take_dao)(tp_rpl *, const uint8_t *, uint32_t, uint32_t, tp_rpl_dao
    *) = tp_rpl_take_dao;
tp_status (*const released_rpl_expire)(tp_rpl *, uint32_t, uint32_t *) = tp_rpl_expire;
tp_status (*const released_rpl_take_unreachable)(const tp_rpl *, const tp_address *, const uint8_t
    *, uint32_t, tp_address *) = tp_rpl_take_unreachable;
tp_status (*const released_rpl_write_header)(const tp_address *, uint32_t, uint8_t, uint8_t *,
    uint32_t, uint32_t *) = tp_rpl_write_header;
tp_status (*const released_rpl_add_address)(tp_rpl *, const tp_address *) = tp_rpl_add_address;
tp_status (*const released_rpl_restore_link)(tp_rpl *, const tp_address *, const tp_address *) =
    tp_rpl_restore_link;
tp_status (*const released_rpl_set_metric)(tp_rpl *, const tp_address *, const tp_address *,
    uint32_t) = tp_rpl_set_metric;
tp_status (*const released_rpl_set_leaf)(tp_rpl *, const tp_address *, uint8_t,
    const tp_address *) = tp_rpl_set_leaf;
tp_status (*const released_rpl_forget_leaf)(tp_rpl *, const tp_address *, uint8_t) =
    tp_rpl_forget_leaf;
tp_status (*const released_rpl_next_target)(const tp_rpl *, uint32_t *, uint32_t, tp_rpl_target *) =
    tp_rpl_next_target;
tp_status (*const released_rpl_restore)(tp_rpl *, const tp_rpl_target *, uint32_t) = tp_rpl_restore;
tp_status (*const released_rpl_take_dao_from)(tp_rpl *, const tp_address *, const uint8_t *,
    uint32_t, uint32_t, tp_rpl_dao *) = tp_rpl_take_dao_from;
tp_status (*const released_rpl_write_ack)(const uint8_t *, uint32_t, uint8_t, uint8_t *, uint32_t,
    uint32_t *) = tp_rpl_write_ack;
tp_status (*const released_rpl_census)(const tp_rpl *, tp_census *) = tp_rpl_census;
tp_status (*const released_rpl_get_target)(const tp_rpl *, const tp_address *, uint8_t, uint32_t,
    tp_rpl_target *) = tp_rpl_get_target;
tp_status (*const released_rpl_next_target_change)(tp_rpl *, uint32_t, uint32_t *,
    tp_rpl_target *) = tp_rpl_next_target_change;

static const struct {
    tp_status status, number;
    const char *name;
} statuses[] = {
    {TP_UNKNOWN, 15, "unknown"},
    {TP_UNREACHABLE, 14, "unreachable"},
    {TP_NO_PAIR, 13, "no-pair"},
    {TP_UNPROVEN, 12, "unproven"},
    {TP_WITHIN_EPSILON, 11, "within-epsilon"},
    {TP_OPTIMAL, 10, "optimal"},
    {TP_PAUSED, 1, "paused"},
    {TP_OK, 0, "ok"},
    {TP_ERR_NULL, -1, "null"},
    {TP_ERR_MISALIGNED, -2, "misaligned"},
    {TP_ERR_HANDLE, -3, "handle"},
    {TP_ERR_STRUCT_SIZE, -4, "struct-size"},
    {TP_ERR_VERSION, -5, "version"},
    {TP_ERR_OPTION, -6, "option"},
    {TP_ERR_BUSY, -7, "busy"},
    {TP_ERR_NO_SEARCH, -8, "no-search"},
    {TP_ERR_NO_RESULT, -9, "no-result"},
    {TP_ERR_OUTPUT_TOO_SMALL, -10, "output-too-small"},
    {TP_ERR_NOT_EMPTY, -11, "not-empty"},
    {TP_ERR_UNKNOWN_NODE, -12, "unknown-node"},
    {TP_ERR_UNKNOWN_EDGE, -13, "unknown-edge"},
    {TP_ERR_SAME_ENDS, -14, "same-ends"},
    {TP_ERR_NO_TAILS, -15, "no-tails"},
    {TP_ERR_TOO_MANY_TAILS, -16, "too-many-tails"},
    {TP_ERR_NODES_FULL, -17, "nodes-full"},
    {TP_ERR_EDGES_FULL, -18, "edges-full"},
    {TP_ERR_TAILS_FULL, -19, "tails-full"},
    {TP_ERR_RISKS_FULL, -20, "risks-full"},
    {TP_ERR_CAPACITY, -21, "capacity"},
    {TP_ERR_MEMORY_TOO_SMALL, -22, "memory-too-small"},
    {TP_ERR_ROUTE_COUNT, -23, "route-count"},
    {TP_ERR_OVERFLOW, -24, "overflow"},
    {TP_ERR_LABELS_CYCLE, -25, "labels-cycle"},
    {TP_ERR_LABELS_RULE, -26, "labels-rule"},
    {TP_ERR_LABELS_OBJECTIVE, -27, "labels-objective"},
    {TP_ERR_LABELS_NOT_BUILT, -28, "labels-not-built"},
    {TP_ERR_UNKNOWN_DESTINATION, -29, "unknown-destination"},
    {TP_ERR_ROUTES_TOO_LONG, -30, "routes-too-long"},
    {TP_ERR_FAILURES_FULL, -31, "failures-full"},
    {TP_ERR_NOT_BUILT, -32, "not-built"},
    {TP_ERR_HOP_LIMIT_ON_HYPERARCS, -33, "hop-limit-on-hyperarcs"},
    {TP_ERR_KEPT_BROKEN, -34, "kept-broken"},
    {TP_ERR_KEPT_NOT_A_ROUTE, -35, "kept-not-a-route"},
    {TP_ERR_LABELS_SET, -36, "labels-set"},
    {TP_ERR_UNKNOWN_RISK, -37, "unknown-risk"},
    {TP_ERR_NO_ROUTE, -38, "no-route"},
    {TP_ERR_SOURCE_IS_FIXED, -39, "source-is-fixed"},
    {TP_ERR_BAD_ADDRESS, -40, "bad-address"},
    {TP_ERR_TOO_MANY_PARENTS, -41, "too-many-parents"},
    {TP_ERR_MALFORMED_MESSAGE, -42, "malformed-message"},
    {TP_ERR_STALE_MESSAGE, -43, "stale-message"},
    {TP_ERR_FOREIGN_MESSAGE, -44, "foreign-message"},
    {TP_ERR_PARENT_LOOP, -45, "parent-loop"},
    {TP_ERR_LEAVES_FULL, -46, "leaves-full"},
    {TP_DONE, 2, "done"},
    {TP_ERR_HYPERARCS, -47, "hyperarcs"},
    {TP_ERR_ZERO_CYCLE, -48, "zero-cycle"},
    {TP_ERR_MEDIUM, -49, "medium"},
    {TP_ERR_NOT_A_ROUTE, -50, "not-a-route"},
};

/* Returns one more than the position of the first status that has changed. */
int main(void) {
    for (unsigned at = 0; at < sizeof statuses / sizeof statuses[0]; at++) {
        const char *name = tp_status_name(statuses[at].number), *released = statuses[at].name;
        while (*name != 0 && *name == *released) name++, released++;
        if (statuses[at].status != statuses[at].number || *name != *released) return (int)at + 1;
    }
    return 0;
}
