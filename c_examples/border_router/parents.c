/* A plain table of parents, such as a stack has of its own. It takes a DAO's first two parents, in
 * their order, and knows nothing of sequences or lifetimes. */
#include "router.h"

enum { FIRST_OPTION = 8, HAS_DODAG_ID = 0x40, PAD1 = 0, TRANSIT = 6, TRANSIT_BYTES = 22 };

entry table[256];

void take_parents(const message *dao) {
    entry named = {0};
    uint32_t at = FIRST_OPTION + (dao->bytes[5] & HAS_DODAG_ID ? 16 : 0);
    while (at + TRANSIT_BYTES <= dao->length && named.count < 2) {
        const uint8_t *option = &dao->bytes[at];
        uint32_t length = option[0] == PAD1 ? 1 : 2u + option[1];
        if (option[0] == TRANSIT && length == TRANSIT_BYTES)
            named.parents[named.count++] = option[TRANSIT_BYTES - 1];
        at += length;
    }
    if (named.count > 0) table[node_at(&dao->sender)] = named;
}

void fail_parent(uint8_t parent, uint8_t child) {
    for (uint32_t at = 0; at < table[child].count; at++)
        table[child].has_failed[at] |= table[child].parents[at] == parent;
}
