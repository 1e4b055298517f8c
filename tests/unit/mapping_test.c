#include <criterion/criterion.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "input/mapping.h"

enum { SIZE = 1 << 18, PIECE = 1000 };

static bool copies(struct mapping *mapping, uint64_t offset, uint8_t *buffer)
{
    struct text_flags flags;
    return mapping_copy(mapping, scan_kernels(tuning_default().isa), offset, PIECE, buffer, &flags);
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
    uint8_t buffer[PIECE + BLOCK_PAD];
    struct sigaction action = {.sa_handler = mapping_on_bus_error, .sa_flags = SA_NODEFER};
    cr_assert_eq(sigaction(SIGBUS, &action, NULL), 0);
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
