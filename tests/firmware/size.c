/* What `.ci/firmware` measures: reading a table and symbols, or all of texts_get. */
#include "texts.h"

#ifdef WITH_GET
long (*const get)(size_t, uint8_t *, size_t) = texts_get;
#else
int (*const open)(nibhuff_reader *, const uint8_t *, size_t) = nibhuff_open;
int (*const next)(nibhuff_cursor *) = nibhuff_next;
#endif

char memory[sizeof(nibhuff_reader) + sizeof(nibhuff_cursor)];
