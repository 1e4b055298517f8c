#include <criterion/criterion.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "input/reader.h"

TestSuite(reader, .timeout = 60);

/* An input, and all that reading it has given. */
struct rig {
    struct reader_options options;
    struct reader reader;
    struct batch batch;
    int fd;
    char text[4096];
    size_t size, largest_batch;
};

static const struct long_line_help no_help;

static void start(struct rig *rig, int fd, size_t window, size_t limit)
{
    *rig = (struct rig){
        .options = {.scan = scan_kernels(tuning_default().isa),
                    .terminator = '\n',
                    .tuning = {.buffer_size = window},
                    .max_line_size = limit},
        .fd = fd,
    };
    struct stat status;
    struct error error;
    cr_assert(!fstat(fd, &status) && reader_init(&rig->reader, &rig->options));
    cr_assert(reader_open(&rig->reader, fd, &status, 0, &error));
}

static void stop(struct rig *rig)
{
    lines_free(&rig->batch.lines);
    reader_free(&rig->reader);
    close(rig->fd);
}

static int holding(const char *text, size_t size, bool piped)
{
    int ends[2];
    if (piped)
        cr_assert(!pipe(ends));
    else
        ends[1] = dup(ends[0] = memfd_create("text", 0));
    cr_assert_eq(write(ends[1], text, size), (ssize_t)size);
    close(ends[1]);
    (void)lseek(ends[0], 0, SEEK_SET);
    return ends[0];
}

static bool keep(void *context, bool first, const uint8_t *piece, size_t size, struct error *error)
{
    (void)error;
    struct rig *rig = context;
    cr_assert(!first || !rig->size || rig->text[rig->size - 1] == '\n');
    cr_assert_lt(rig->size + size, sizeof rig->text);
    memcpy(rig->text + rig->size, piece, size);
    rig->size += size;
    return true;
}

static void read_all(struct rig *rig, bool spills)
{
    const struct long_line_help help = {.take = spills ? keep : NULL, .context = rig};
    const struct lines *lines = &rig->batch.lines;
    for (uint64_t index = 0; !rig->batch.last; index++) {
        if (rig->reader.windowed)
            reader_read_window(&rig->reader, index, &help, NULL, &rig->batch);
        else
            reader_read_next(&rig->reader, index % 2, &help, &rig->batch);
        if (!lines->size)
            continue;
        cr_assert_eq(lines->text[lines->size - 1], '\n');
        keep(rig, false, lines->text, lines->size, NULL);
        rig->largest_batch = lines->size > rig->largest_batch ? lines->size : rig->largest_batch;
    }
}

Test(reader, every_window_size_gives_the_same_lines)
{
    static const char text[] = "one\n\n\0\0\0\0\0\0\0two\0\r\nthe third is long\n\0\nend";
    static const char lines[] = "one\n\ntwo\0\r\nthe third is long\n\nend\n";
    for (size_t variant = 0; variant < 2 * sizeof text; variant++) {
        struct rig rig;
        start(&rig, holding(text, sizeof text - 1, variant % 2), 1 + variant / 2, 100);
        read_all(&rig, false);
        cr_assert_eq(rig.size, sizeof lines - 1, "variant %zu", variant);
        cr_expect_arr_eq(rig.text, lines, rig.size);
        cr_expect(rig.batch.lines.unterminated && !rig.batch.fault.kind);
        cr_expect_eq(rig.batch.end, sizeof text - 1);
        stop(&rig);
    }
}

Test(reader, the_limit_is_exact_for_every_window_size)
{
    static const char text[] = "12345\n123456\n1\n";
    for (size_t variant = 0; variant < 2 * sizeof text; variant++) {
        struct rig rig;
        start(&rig, holding(text, sizeof text - 1, variant % 2), 1 + variant / 2, 5);
        read_all(&rig, false);
        cr_expect_str_eq(rig.text, "12345\n", "variant %zu", variant);
        cr_expect_eq(rig.batch.fault.kind, FAULT_LIMIT);
        stop(&rig);
    }
}

Test(reader, a_long_line_is_spilled_instead_of_held)
{
    char text[3001] = {0};
    for (size_t i = 0; i < 3000; i++)
        text[i] = i == 9 || i == 2000 || i == 2999 ? '\n' : (char)('a' + i % 26);
    for (int piped = 0; piped < 2; piped++) {
        struct rig rig;
        start(&rig, holding(text, 3000, piped), 4, 5);
        read_all(&rig, true);
        cr_expect_str_eq(rig.text, text);
        cr_expect_lt(rig.largest_batch, 20);
        stop(&rig);
    }
}

Test(reader, a_quiet_pipe_gives_its_whole_lines)
{
    int ends[2];
    cr_assert(!pipe(ends) && write(ends[1], "a\nb", 3) == 3);
    struct rig rig;
    start(&rig, ends[0], 0, 100);
    reader_read_next(&rig.reader, true, &no_help, &rig.batch);
    cr_expect(rig.batch.lines.size == 2 && rig.batch.paused && !rig.batch.last);
    reader_read_next(&rig.reader, false, &no_help, &rig.batch);
    cr_expect(rig.batch.lines.size == 0 && rig.batch.paused && !rig.batch.last);
    cr_assert(write(ends[1], "c\n", 2) == 2 && !close(ends[1]));
    read_all(&rig, false);
    cr_expect_str_eq(rig.text, "bc\n");
    stop(&rig);
}

Test(reader, a_window_past_the_end_of_a_shrunken_file_is_the_last)
{
    struct rig rig;
    start(&rig, holding("one\ntwo\nthree\n", 14, false), 4, 100);
    cr_assert(rig.reader.windowed && !ftruncate(rig.fd, 2));
    reader_read_window(&rig.reader, 2, &no_help, NULL, &rig.batch);
    cr_expect(rig.batch.last && !rig.batch.lines.size && !rig.batch.fault.kind);
    stop(&rig);
}

static clues always_matches(void *context, struct block piece)
{
    (void)context, (void)piece;
    return CLUE_MATCH;
}

/* No other window is read, so the notes on them are all missing. */
Test(reader, an_elided_line_is_read_again_unless_it_has_changed)
{
    char text[205];
    memset(text, 'x', sizeof text);
    text[2] = text[202] = text[204] = '\n';
    struct rig rig;
    start(&rig, holding(text, sizeof text, false), 20, 1000);
    const struct long_line_help help = {
        .skim = always_matches, .overlap = 1, .shows_matching = true, .reads_again = true};
    reader_read_window(&rig.reader, 10, &help, NULL, &rig.batch);
    const struct lines *lines = &rig.batch.lines;
    cr_assert(lines->size == 4 && rig.batch.skimmed == CLUE_MATCH);
    cr_expect(lines_is_elided(lines, (struct span){0, 1}));
    cr_expect(!lines_is_elided(lines, (struct span){2, 3}));
    cr_expect(lines_offset(lines, 0) == 3 && lines_offset(lines, 1) == 202);

    uint8_t again[199];
    struct fault fault = {0};
    cr_assert(reader_read_again(&rig.reader, 3, again, sizeof again, &fault));
    cr_expect_arr_eq(again, text + 3, sizeof again);
    cr_assert_eq(pwrite(rig.fd, "\n", 1, 100), 1);
    cr_expect(!reader_read_again(&rig.reader, 3, again, sizeof again, &fault));
    cr_assert(!ftruncate(rig.fd, 50));
    cr_expect(!reader_read_again(&rig.reader, 3, again, sizeof again, &fault));
    cr_expect(fault.kind == FAULT_READ && strstr(fault.error.message, "changed"));
    stop(&rig);
}
