/* The C decoder as functions that Rust can call. The reader is on the heap, where AddressSanitizer
 * guards its end. */
#include <stdlib.h>

#include "../../src/firmware/decoder.h"

nibhuff_reader *c_new(void)
{
    return malloc(sizeof(nibhuff_reader));
}

void c_free(nibhuff_reader *reader)
{
    free(reader);
}

int c_open(nibhuff_reader *reader, const uint8_t *bundle, size_t size)
{
    return nibhuff_open(reader, bundle, size);
}

size_t c_items(const nibhuff_reader *reader)
{
    return reader->items;
}

int c_verify(const nibhuff_reader *reader)
{
    return nibhuff_verify(reader);
}

long c_get(const nibhuff_reader *reader, size_t index, uint8_t *out, size_t capacity)
{
    return nibhuff_get(reader, index, out, capacity);
}
