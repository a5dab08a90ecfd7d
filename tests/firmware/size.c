/* What `.ci/firmware` measures: a generated `get`, or all that a bundle needs if it arrives at run time. */
#include "prose.h"
#include "version.h"

#ifdef AT_RUN_TIME
int (*const open)(nibhuff_reader *, const uint8_t *, size_t) = nibhuff_open;
long (*const get)(const nibhuff_reader *, size_t, uint8_t *, size_t) = nibhuff_get;
#elif defined(SYMBOLS_ONLY)
int (*const open)(nibhuff_reader *, const uint8_t *, size_t) = nibhuff_open;
int (*const next)(nibhuff_cursor *) = nibhuff_next;
#else
long (*const get)(size_t, uint8_t *, size_t) = prose_get;
#endif

char memory[sizeof(nibhuff_reader) + sizeof(nibhuff_cursor)];
