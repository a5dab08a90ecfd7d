/* The tiny decoder of nibhuff for bundles with phrases (version 2). MIT or Apache 2.0, as you choose.
 *
 * A symbol stands for a byte, or for a phrase, which is a sequence of other symbols.
 *
 *     header      what this is, and how large its parts are
 *     table       for each length, how many codewords have that length or less
 *     index       where every 8th entry is, and every 16th item
 *     dictionary  an entry for each symbol: its byte, or the parts of its phrase
 *     payload     each item's codewords, and then that of the end symbol
 *     checksum    of all the rest
 *
 * Use it like this:
 *
 *     nibhuff_v2_reader reader;
 *     nibhuff_v2_cursor cursor;
 *     error = nibhuff_v2_open(&reader, bundle, size);          read the header once, and then
 *     size = nibhuff_v2_get(&reader, index, out, capacity);    decode a whole item,
 *     error = nibhuff_v2_seek(&reader, index, &cursor);        or go to an item
 *     while ((byte = nibhuff_v2_next(&cursor)) >= 0) ...       and take it a byte at a time.
 *
 * It is C99 and C++, and needs no libc and no heap. No bundle, however damaged, makes it read or
 * write out of bounds or run for ever. But a flipped bit often turns one codeword into another,
 * which only the checksum can tell. Call nibhuff_v2_verify once on a bundle that may have been
 * damaged in transfer or storage.
 */
#include "platform.h"

#ifndef NIBHUFF_DECODER_2
#define NIBHUFF_DECODER_2

/* What the functions return when they have no byte or size to give.
 *
 * The decoder of version 1 declares the same names, and may be included later, but C allows only one
 * declaration. So each name is a macro that appends that decoder's include guard. NIBHUFF_END means
 * NIBHUFF_END_NIBHUFF_DECODER_1 until the guard is defined, as nothing, and then NIBHUFF_END_. */
#ifndef NIBHUFF_DECODER_1
#define NIBHUFF_PASTE(a, b) a##b
#define NIBHUFF_JOIN(a, b) NIBHUFF_PASTE(a, b)
#define NIBHUFF_END NIBHUFF_JOIN(NIBHUFF_END_, NIBHUFF_DECODER_1)
#define NIBHUFF_NO_ITEM NIBHUFF_JOIN(NIBHUFF_NO_ITEM_, NIBHUFF_DECODER_1)
#define NIBHUFF_NO_ROOM NIBHUFF_JOIN(NIBHUFF_NO_ROOM_, NIBHUFF_DECODER_1)
#define NIBHUFF_DAMAGED NIBHUFF_JOIN(NIBHUFF_DAMAGED_, NIBHUFF_DECODER_1)
#define NIBHUFF_UNKNOWN NIBHUFF_JOIN(NIBHUFF_UNKNOWN_, NIBHUFF_DECODER_1)
enum {
    NIBHUFF_END = -1,     /* The item has no more bytes. Only nibhuff_v2_next says this. */
    NIBHUFF_NO_ITEM = -2, /* The index is not below the number of items. */
    NIBHUFF_NO_ROOM = -3, /* The item is larger than the capacity. */
    NIBHUFF_DAMAGED = -4, /* The bundle is corrupt or cut short. */
    NIBHUFF_UNKNOWN = -5  /* This is no bundle, or one of another version. */
};
#endif

#define NIBHUFF_V2_HEADER_SIZE 19
#define NIBHUFF_V2_MAX_DEPTH 16 /* How deep phrases may be nested. */

/* An open bundle. Only opening writes to it, so any number of cursors and threads can share it. */
typedef struct nibhuff_v2_reader {
    nibhuff_place place;
    uint32_t items;        /* The number of items. This field is for programs to read. */
    uint32_t max_size;     /* The bytes of the largest item. Programs may read this too. */
    size_t index;          /* The byte at which the table ends and the index starts. */
    size_t checksum;       /* The byte at which the checksum starts. */
    unsigned entry_groups; /* The index has this many groups of entries before those of items. */
    unsigned end_symbol;
    unsigned start_bits;   /* The width of a start in the index: 1 to 32. */
    unsigned value_bits;   /* The width of a value in the dictionary: 1 to 16. */
} nibhuff_v2_reader;

/* A place within an item. */
typedef struct nibhuff_v2_cursor {
    const nibhuff_v2_reader *reader;
    uint32_t at;    /* The bit that is read next. */
    int32_t left;   /* The most bytes that may still come or, after the last, a negative result. */
    unsigned depth; /* The number of phrases that are begun and not finished. */
    uint32_t resume[NIBHUFF_V2_MAX_DEPTH]; /* For each of those, the bit to go back to afterwards. */
} nibhuff_v2_cursor;

/* ---- Bits and codewords ---------------------------------------------------------------------- */

/* Returns the next 32 bits, the first of them highest, and moves on by `advance`.
 *
 * They lie in five bytes. Since the checksum has four, all five are within the bundle if the first
 * is before the checksum. If it is not, the bits are 0. */
NIBHUFF_OUTLINE uint32_t nibhuff_v2_window(nibhuff_v2_cursor *c, unsigned advance)
{
    const nibhuff_v2_reader *r = c->reader;
    uint32_t bits = 0, first = c->at / 8;
    unsigned n, used = c->at % 8;
    c->at += advance;
    if (first >= r->checksum) return 0;
    for (n = 0; n < 4; n++) bits = bits << 8 | nibhuff_byte_at(&r->place, (size_t)first + n);
    return bits << used | nibhuff_byte_at(&r->place, (size_t)first + 4) << used >> 8;
}

/* The next 1 to 32 bits as a number. */
NIBHUFF_STATIC uint32_t nibhuff_v2_take(nibhuff_v2_cursor *c, unsigned bits)
{
    return nibhuff_v2_window(c, bits) >> (32 - bits);
}

/* Goes to the start of a group of entries or of items. */
NIBHUFF_OUTLINE void nibhuff_v2_jump(nibhuff_v2_cursor *c, uint32_t group)
{
    const nibhuff_v2_reader *r = c->reader;
    c->at = 8 * (uint32_t)r->index + group * r->start_bits;
    c->at = nibhuff_v2_take(c, r->start_bits);
}

/* Reads a codeword. It walks down the code's tree without having built it, and needs only the table,
 * because symbols are numbered in the order of their codewords.
 *
 * Number the nodes of a level from the largest bit string down, starting after the symbols that have
 * shorter codewords. Then the level's leaves come first, and each has its symbol as its number. If
 * there are `symbols` so far, the fork `symbols + k` has the nodes `symbols + 2k` and the next one
 * below it. With 1, 2 and 8 codewords of 2, 3 and 4 bits:
 *
 *     bits  symbols  leaves               forks
 *     1     0                             1:0  0:1
 *     2     1        11:0                 10:1  01:2  00:3
 *     3     3        101:1  100:2         011:3 .. 000:6
 *     4     11       0111:3 .. 0000:10
 */
NIBHUFF_OUTLINE unsigned nibhuff_v2_symbol(nibhuff_v2_cursor *c)
{
    uint32_t inverted = ~nibhuff_v2_window(c, 0);
    const nibhuff_v2_reader *r = c->reader;
    size_t row = NIBHUFF_V2_HEADER_SIZE;
    unsigned node = 0, symbols;
    do {
        node += (unsigned)(inverted >> 31);
        inverted <<= 1;
        c->at++;
        symbols = nibhuff_byte_at(&r->place, row) << 8 | nibhuff_byte_at(&r->place, row + 1);
        if (node < symbols) break;
        node = 2 * node - symbols;
    } while ((row += 2) < r->index);
    return node;
}

/* ---- The dictionary -------------------------------------------------------------------------- */

/* Returns the value of `symbol`'s entry, and leaves the cursor after it.
 *
 * A value is a byte, or 256 more than the symbol that is a phrase's first part. The later parts
 * follow as codewords, each with a bit after it that is 1 if there are more.
 *
 * Only the first entry of a group has its value in full. Each other has a step from the value
 * before, modulo 2^value_bits. It is written as the number step + 2, after one zero for each of its
 * binary digits beyond two:
 *
 *     step  0   1   2     3     4     5     6       ...
 *     bits  10  11  0100  0101  0110  0111  001000  ...
 */
NIBHUFF_STATIC unsigned nibhuff_v2_entry(nibhuff_v2_cursor *c, unsigned symbol)
{
    uint32_t ahead;
    unsigned value, bits, skip;
    nibhuff_v2_jump(c, symbol / 8);
    value = (unsigned)nibhuff_v2_take(c, c->reader->value_bits);
    for (skip = symbol % 8; skip > 0; skip--) {
        if (value > 255) {
            do nibhuff_v2_symbol(c); while (nibhuff_v2_take(c, 1));
        }
        ahead = nibhuff_v2_window(c, 0) | 0x10000; /* No step has more than 15 zeros. */
        for (bits = 2; ahead >> 31 == 0; bits += 2) ahead <<= 1;
        value += (unsigned)nibhuff_v2_take(c, bits) - 2;
        value &= (unsigned)(((uint32_t)1 << c->reader->value_bits) - 1);
    }
    return value;
}

/* Returns the item's next byte, or NIBHUFF_END, or an error. The plain version is recursive: if a
 * symbol's entry is a byte, give that, and otherwise do the same for each of its parts.
 *
 * A phrase counts as finished once its last codeword is read. Then the cursor is always left at a
 * codeword, of the item or of the innermost unfinished phrase. */
NIBHUFF_STATIC int nibhuff_v2_expand(nibhuff_v2_cursor *c)
{
    unsigned symbol = nibhuff_v2_symbol(c);
    if (symbol == c->reader->end_symbol) return NIBHUFF_END;
    if (c->depth > 0 && !nibhuff_v2_take(c, 1)) c->at = c->resume[--c->depth];
    for (;;) {
        uint32_t back = c->at;
        unsigned value = nibhuff_v2_entry(c, symbol);
        if (value < 256) {
            c->at = back;
            return (int)value;
        }
        if (c->depth == NIBHUFF_V2_MAX_DEPTH) return NIBHUFF_DAMAGED;
        c->resume[c->depth++] = back;
        symbol = value - 256;
    }
}

/* ---- The header and the index ---------------------------------------------------------------- */

/* If the header is bad, the reader is left with no items. Generated source does not need this: it
 * fills in the reader from constants. */
NIBHUFF_OPTIONAL int nibhuff_v2_read_header(nibhuff_v2_reader *r, size_t size)
{
    nibhuff_v2_cursor c;
    uint32_t items, checksum;
    c.reader = r;
    c.at = 0;
    r->items = 0;
    r->checksum = size > 4 ? size - 4 : 0;
    if (nibhuff_v2_take(&c, 24) != 0xB76240) return NIBHUFF_UNKNOWN; /* Magic and version. */
    items = nibhuff_v2_take(&c, 24);
    r->max_size = nibhuff_v2_take(&c, 24);
    checksum = nibhuff_v2_take(&c, 32);
    r->entry_groups = (unsigned)((nibhuff_v2_take(&c, 16) + 7) / 8);
    r->end_symbol = (unsigned)nibhuff_v2_take(&c, 16);
    r->index = NIBHUFF_V2_HEADER_SIZE + 2 * (1 + (size_t)nibhuff_v2_take(&c, 7));
    r->start_bits = 1 + (unsigned)nibhuff_v2_take(&c, 5);
    r->value_bits = 1 + (unsigned)nibhuff_v2_take(&c, 4);
    /* The table is read without a check, so it must lie within the bundle. */
    if (checksum > r->checksum || checksum < r->index || checksum >> 28) return NIBHUFF_DAMAGED;
    r->checksum = (size_t)checksum;
    r->items = items;
    return 0;
}

/* Goes to an item's group, and past the items before it. */
NIBHUFF_STATIC int nibhuff_v2_find(const nibhuff_v2_reader *r, size_t index, nibhuff_v2_cursor *c)
{
    unsigned skip = index % 16;
    c->reader = r;
    c->depth = 0;
    if (index >= r->items) return NIBHUFF_NO_ITEM;
    nibhuff_v2_jump(c, r->entry_groups + (uint32_t)(index / 16));
    while (skip > 0 && c->at / 8 < r->checksum) skip -= nibhuff_v2_symbol(c) == r->end_symbol;
    return 0;
}

/* ---- What a program calls -------------------------------------------------------------------- */

/* Reads the header of a bundle, which must stay in place while the reader is used. Other data may
 * follow it within `size`. Returns 0 or an error. */
NIBHUFF_INLINE int nibhuff_v2_open(nibhuff_v2_reader *r, const uint8_t *bundle, size_t size)
{
    nibhuff_set_place(&r->place, NIBHUFF_FROM_POINTER(bundle), 0);
    return nibhuff_v2_read_header(r, size);
}

/* The same for a bundle in flash, at NIBHUFF_ADDRESS(array), where flash is not read as RAM is. */
NIBHUFF_INLINE int nibhuff_v2_open_at(nibhuff_v2_reader *r, nibhuff_address bundle, size_t size)
{
    nibhuff_set_place(&r->place, bundle, 1);
    return nibhuff_v2_read_header(r, size);
}

/* Decodes an item into `out`, with no zero after it. Returns its size, or an error. */
NIBHUFF_STATIC long nibhuff_v2_get(const nibhuff_v2_reader *r, size_t index, uint8_t *out,
                                   size_t capacity)
{
    nibhuff_v2_cursor c;
    size_t size = 0;
    int result = nibhuff_v2_find(r, index, &c);
    if (result < 0) return result;
    while ((result = nibhuff_v2_expand(&c)) >= 0) {
        if (size == capacity) return NIBHUFF_NO_ROOM;
        out[size++] = (uint8_t)result;
    }
    return result == NIBHUFF_END ? (long)size : result;
}

/* Puts a cursor at the first byte of an item. Returns 0, or an error and a cursor with no bytes. */
NIBHUFF_OPTIONAL int nibhuff_v2_seek(const nibhuff_v2_reader *r, size_t index, nibhuff_v2_cursor *c)
{
    int error = nibhuff_v2_find(r, index, c);
    c->left = error < 0 ? (int32_t)NIBHUFF_END : (int32_t)r->max_size;
    return error;
}

/* Returns the item's next byte, or NIBHUFF_END after its last, or an error. A damaged bundle could
 * yield bytes without end, so this fails after `max_size` bytes. */
NIBHUFF_STATIC int nibhuff_v2_next(nibhuff_v2_cursor *c)
{
    int result = c->left < 0 ? (int)c->left : nibhuff_v2_expand(c);
    if (result >= 0 && c->left == 0) result = NIBHUFF_DAMAGED;
    c->left = result < 0 ? result : c->left - 1;
    return result;
}

/* Checks the CRC-32 of a bundle that opened without error. Returns 0 or an error. */
NIBHUFF_OPTIONAL int nibhuff_v2_verify(const nibhuff_v2_reader *r)
{
    uint32_t crc = 0xFFFFFFFF, stored = 0;
    size_t at;
    for (at = 0; at < r->checksum; at++) crc = nibhuff_add_to_crc(crc, nibhuff_byte_at(&r->place, at));
    for (; at - r->checksum < 4; at++) stored = stored << 8 | nibhuff_byte_at(&r->place, at);
    return stored == ~crc ? 0 : NIBHUFF_DAMAGED;
}

#endif
