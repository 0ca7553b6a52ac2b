/* The host as a board, for the output that the others must match. */
#include <stdio.h>
#include <stdlib.h>

#include "../board.h"

void board_print(const char *text) { fputs(text, stdout); }
void board_exit(int status) { exit(status); }
uint32_t board_lock(void) { return 0; }
void board_unlock(uint32_t state) { (void)state; }
