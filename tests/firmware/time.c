/* Prints the time of `get` for all items together, their number and their bytes. */
#include "board.h"
#include "prose.h"

void program(void)
{
    static uint8_t out[PROSE_MAX_SIZE];
    uint32_t time = 0, bytes = 0;
    size_t index;
    for (index = 0; index < PROSE_COUNT; index++) {
        board_start_clock();
        bytes += (uint32_t)prose_get(index, out, sizeof out);
        time += board_clock();
    }
    put_number(time);
    board_put(' ');
    put_number(PROSE_COUNT);
    board_put(' ');
    put_number(bytes);
    board_put('\n');
}
