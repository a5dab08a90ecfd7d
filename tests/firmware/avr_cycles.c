/* Prints the cycles that an AVR takes for a table, a seek and a byte of text. */
#include <avr/io.h>

#include "board.h"
#include "prose.h"

static void put_mean(const char *what, uint32_t ticks, uint32_t times)
{
    put_text(what);
    put_number(8 * ticks / times);
    put_text(" cycles\n");
}

void program(void)
{
    nibhuff_reader reader;
    nibhuff_cursor cursor;
    uint32_t seeking = 0, decoding = 0, bytes = 0;
    size_t index;

    TCCR1B = 1 << CS11; /* TCNT1 ticks once in 8 cycles. */
    TCNT1 = 0;
    prose_open(&reader);
    put_mean("open: ", TCNT1, 1);
    for (index = 0; index < PROSE_COUNT; index++) {
        TCNT1 = 0;
        nibhuff_seek(&reader, index, &cursor);
        seeking += TCNT1;
        TCNT1 = 0;
        while (nibhuff_next(&cursor) >= 0) bytes++;
        decoding += TCNT1;
    }
    put_mean("seek: ", seeking, PROSE_COUNT);
    put_mean("next: ", decoding, bytes);
}
