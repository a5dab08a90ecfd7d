/* Headers that check.c has too, one of them unused. The two units must link. */
#include "board.h"
#include "odd.h"
#include "texts.h"

long get_in_second_unit(size_t index, uint8_t *out, size_t capacity)
{
    return texts_get(index, out, capacity);
}
