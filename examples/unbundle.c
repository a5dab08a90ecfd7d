/* Prints each item of a bundle that arrives at run time, as a line. It takes both versions; most
 * programs need only one.
 *
 *     nibhuff embed --decoder -o bytes.h
 *     nibhuff embed --decoder --phrases -o phrases.h
 *     cc -I. unbundle.c -o unbundle && ./unbundle texts.bin
 */
#include <stdio.h>

#include "bytes.h"
#include "phrases.h"

static int print_version_1(const uint8_t *bundle, size_t size)
{
    nibhuff_reader reader;
    nibhuff_cursor cursor;
    size_t index;
    int result;

    if ((result = nibhuff_open(&reader, bundle, size)) < 0) return result;
    if ((result = nibhuff_verify(&reader)) < 0) return result;
    for (index = 0; index < reader.items; index++) {
        if ((result = nibhuff_seek(&reader, index, &cursor)) < 0) return result;
        while ((result = nibhuff_next(&cursor)) >= 0) putchar(result);
        if (result != NIBHUFF_END) return result;
        putchar('\n');
    }
    return 0;
}

static int print_version_2(const uint8_t *bundle, size_t size)
{
    nibhuff_v2_reader reader;
    nibhuff_v2_cursor cursor;
    size_t index;
    int result;

    if ((result = nibhuff_v2_open(&reader, bundle, size)) < 0) return result;
    if ((result = nibhuff_v2_verify(&reader)) < 0) return result;
    for (index = 0; index < reader.items; index++) {
        if ((result = nibhuff_v2_seek(&reader, index, &cursor)) < 0) return result;
        while ((result = nibhuff_v2_next(&cursor)) >= 0) putchar(result);
        if (result != NIBHUFF_END) return result;
        putchar('\n');
    }
    return 0;
}

int main(int argc, char **argv)
{
    static uint8_t bundle[1 << 20];
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    size_t size;
    int error;

    if (!file) {
        fputs("give the path of a bundle of up to 1 MiB\n", stderr);
        return 2;
    }
    size = fread(bundle, 1, sizeof bundle, file);
    fclose(file);
    error = print_version_2(bundle, size);
    if (error == NIBHUFF_UNKNOWN) error = print_version_1(bundle, size);
    if (error < 0) fprintf(stderr, "%s: error %d\n", argv[1], error);
    return error < 0;
}
