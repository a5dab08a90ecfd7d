/* Prints the first and the last line of three headers. It is small enough for any chip. */
#include "board.h"

#ifdef OWN_FLASH
/* Flash that is not mapped. The script inverts the arrays' bytes, so only this read gives the bundle. */
#define NIBHUFF_FLASH __attribute__((__section__(".texts")))
#define NIBHUFF_READ_BYTE(address) (uint8_t) ~*(address)
#endif

#ifdef __AVR__
/* Together with other data, the bundles reach past 64 KiB. */
const uint8_t other[25000] __attribute__((__section__(".progmem.data"))) = {1};
const uint8_t more[25000] __attribute__((__section__(".progmem.data"))) = {2};
#endif

#include "first.h"
#ifndef __SDCC
#include "second.h"
#include "third.h"
#endif

static char line[40];

static void put_line(const char *text)
{
    put_text(text);
    board_put('\n');
}

void program(void)
{
    put_line(first_text(0, line, sizeof line));
    put_line(first_text(FIRST_COUNT - 1, line, sizeof line));
#ifndef __SDCC
    put_line(second_text(0, line, sizeof line));
    put_line(second_text(SECOND_COUNT - 1, line, sizeof line));
    put_line(third_text(0, line, sizeof line));
    put_line(third_text(THIRD_COUNT - 1, line, sizeof line));
#endif
}
