/* Links the crate's archive and twinpath's own, which must not clash. */
#include "twinpath.h"

uint64_t cost_from_rust(void);

int main(void) { return cost_from_rust() == 6 && tp_check_version(TP_VERSION) == TP_OK ? 0 : 1; }
