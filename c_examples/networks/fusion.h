/* Written by `twinpath export`. Load it with tp_load(router, &fusion_topology). */
#ifndef FUSION_TOPOLOGY_H
#define FUSION_TOPOLOGY_H

#include "twinpath.h"

#define FUSION_WEIGHTS "the file's \"weight\""
#define FUSION_NODES 8
#define FUSION_EDGES 9
#define FUSION_TAILS 6
#define FUSION_RISKS 0
#define FUSION_CAPACITY TP_CAPACITY(FUSION_NODES, FUSION_EDGES, FUSION_TAILS, FUSION_RISKS)
#define FUSION_MEMORY_SIZE TP_MEMORY_SIZE(FUSION_NODES, FUSION_EDGES, FUSION_TAILS, FUSION_RISKS)

enum {
    FUSION_NODE_TRIGGER = 0,
    FUSION_NODE_CAMERA = 1,
    FUSION_NODE_RADAR = 2,
    FUSION_NODE_LIDAR = 3,
    FUSION_NODE_MAP = 4,
    FUSION_NODE_FIX = 5,
    FUSION_NODE_BACKUP_FIX = 6,
    FUSION_NODE_BRAKE = 7,
};

/* To name the nodes: const char *const names[] = FUSION_NAMES; */
#define FUSION_NAMES { \
    "trigger", \
    "camera", \
    "radar", \
    "lidar", \
    "map", \
    "fix", \
    "backup-fix", \
    "brake", \
}

static const uint32_t fusion_tails_4[] = {FUSION_NODE_CAMERA, FUSION_NODE_RADAR};
static const uint32_t fusion_tails_5[] = {FUSION_NODE_LIDAR, FUSION_NODE_MAP};
static const uint32_t fusion_tails_6[] = {FUSION_NODE_CAMERA, FUSION_NODE_MAP};
static const tp_edge fusion_edges[] = {
    {TP_ARC, FUSION_NODE_TRIGGER, FUSION_NODE_CAMERA, 2u, 0u, NULL, 0, NULL, 0},
    {TP_ARC, FUSION_NODE_TRIGGER, FUSION_NODE_RADAR, 3u, 0u, NULL, 0, NULL, 0},
    {TP_ARC, FUSION_NODE_TRIGGER, FUSION_NODE_LIDAR, 6u, 0u, NULL, 0, NULL, 0},
    {TP_ARC, FUSION_NODE_TRIGGER, FUSION_NODE_MAP, 1u, 0u, NULL, 0, NULL, 0},
    {TP_HYPERARC, 0, FUSION_NODE_FIX, 2u, 0u, fusion_tails_4, 2, NULL, 0},
    {TP_HYPERARC, 0, FUSION_NODE_BACKUP_FIX, 3u, 0u, fusion_tails_5, 2, NULL, 0},
    {TP_HYPERARC, 0, FUSION_NODE_BACKUP_FIX, 1u, 0u, fusion_tails_6, 2, NULL, 0},
    {TP_ARC, FUSION_NODE_FIX, FUSION_NODE_BRAKE, 1u, 0u, NULL, 0, NULL, 0},
    {TP_ARC, FUSION_NODE_BACKUP_FIX, FUSION_NODE_BRAKE, 1u, 0u, NULL, 0, NULL, 0},
};

static const tp_topology fusion_topology = {
    sizeof(tp_topology), FUSION_NODES, fusion_edges, FUSION_EDGES, NULL, 0};

#endif
