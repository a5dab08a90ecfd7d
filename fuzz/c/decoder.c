/* The C decoders as functions that Rust can call. A reader is on the heap, where AddressSanitizer
 * guards its end. */
#include <stdlib.h>

#include "../../src/bundle/decoders/bytes.h"
#include "../../src/bundle/decoders/phrases.h"

/* Calls the function of either version. */
#define CALL(name, ...) (has_phrases ? nibhuff_v2_##name(__VA_ARGS__) : nibhuff_##name(__VA_ARGS__))

void *c_new(int has_phrases)
{
    return malloc(has_phrases ? sizeof(nibhuff_v2_reader) : sizeof(nibhuff_reader));
}

void c_free(void *reader)
{
    free(reader);
}

int c_open(int has_phrases, void *reader, const uint8_t *bundle, size_t size)
{
    return CALL(open, reader, bundle, size);
}

size_t c_items(int has_phrases, const void *reader)
{
    return has_phrases ? ((const nibhuff_v2_reader *)reader)->items : ((const nibhuff_reader *)reader)->items;
}

int c_verify(int has_phrases, const void *reader)
{
    return CALL(verify, reader);
}

long c_get(int has_phrases, const void *reader, size_t index, uint8_t *out, size_t capacity)
{
    return CALL(get, reader, index, out, capacity);
}

/* The first `capacity` bytes that a cursor gives. */
long c_read(int has_phrases, const void *reader, size_t index, uint8_t *out, size_t capacity)
{
    void *cursor = malloc(has_phrases ? sizeof(nibhuff_v2_cursor) : sizeof(nibhuff_cursor));
    size_t size = 0;
    int result = CALL(seek, reader, index, cursor);
    while (result >= 0 && size < capacity && (result = CALL(next, cursor)) >= 0) out[size++] = (uint8_t)result;
    free(cursor);
    return result < NIBHUFF_END ? result : (long)size;
}
