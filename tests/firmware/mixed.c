/* Headers of both versions, and one that nibhuff 1.0 wrote, in the order that the command line gives. */
#include "board.h"

#include A
#include B
#include C

static void put_item(long size, const uint8_t *item)
{
    long n;
    for (n = 0; n < size; n++) board_put((char)item[n]);
    board_put('\n');
}

void program(void)
{
    uint8_t out[32];
    nibhuff_reader reader;
    put_item(old_get(1, out, sizeof out), out);
    put_item(tr_get(0, out, sizeof out), out);
    if (texts_open(&reader) == 0) put_item(nibhuff_get(&reader, 9, out, sizeof out), out);
    if (old_get(9, out, 0) == NIBHUFF_NO_ITEM && tr_get(0, out, 1) == NIBHUFF_NO_ROOM) put_text("Errors\n");
}
