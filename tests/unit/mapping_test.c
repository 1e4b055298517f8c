#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "input/mapping.h"

enum { SIZE = 1 << 18, PIECE = 1000 };

struct piece {
    const uint8_t *from;
    uint8_t *to;
};

static bool copy(void *context)
{
    const struct piece *piece = context;
    return !memchr(memcpy(piece->to, piece->from, PIECE), 0, PIECE);
}

static bool copies(struct mapping *mapping, uint64_t offset, uint8_t *buffer)
{
    struct piece piece = {mapping_find(mapping, offset, PIECE), buffer};
    return piece.from && mapping_guard(copy, &piece);
}

Test(mapping, what_a_file_has_lost_is_not_copied)
{
    FILE *file = tmpfile();
    for (size_t i = 0; i < SIZE; i++)
        fputc('a' + (int)(i % 26), file);
    fflush(file);
    struct tuning tuning = tuning_default();
    cr_assert_null(mapping_open(fileno(file), SIZE, &tuning), "a small file is not worth it");
    tuning.eager = true;
    struct mapping *mapping = mapping_open(fileno(file), SIZE, &tuning);
    uint8_t buffer[PIECE];
    cr_assert(copies(mapping, 26 * 5000 + 2, buffer));
    cr_assert(buffer[0] == 'c' && buffer[PIECE - 1] == 'n');
    cr_assert_not(copies(mapping, SIZE - PIECE - BLOCK_PAD + 1, buffer));

    cr_assert_eq(ftruncate(fileno(file), 2000), 0);
    cr_assert(copies(mapping, 1000, buffer));
    cr_assert_not(copies(mapping, 1001, buffer), "the last page is filled up with zeros");
    for (size_t twice = 0; twice < 2; twice++)
        cr_assert_not(copies(mapping, SIZE / 2, buffer), "later pages are gone");
    mapping_close(mapping);
    fclose(file);
}
