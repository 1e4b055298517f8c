#include <criterion/criterion.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "input/batch/batch.h"

TestSuite(reader, .timeout = 60);

/* An input, and all that reading it has given. */
struct rig {
    struct reader_options options;
    struct reader reader;
    struct batch batch;
    int fd;
    char text[4096];
    size_t size;
};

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
    cr_assert(!fstat(fd, &status) && reader_init(&rig->reader, &rig->options));
    reader_open(&rig->reader, fd, &status, 0);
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

static void read_stream(struct rig *rig, bool patient)
{
    size_t limit = rig->options.max_line_size;
    reader_begin_batch(&rig->reader, &rig->batch);
    if (reader_fill_batch(&rig->reader, &rig->batch, patient, limit))
        fault_too_long(&rig->batch.fault, "line", limit);
    reader_end_batch(&rig->reader, &rig->batch);
    batch_finish(&rig->reader, &rig->batch, true);
}

static void read_window(struct rig *rig, uint64_t index)
{
    struct batch *batch = &rig->batch;
    if (reader_fetch_window(&rig->reader, batch, index, sizeof rig->text, NULL, NULL))
        cr_assert(batch_take(&rig->reader, batch,
                             rig->options.scan->text_flags(batch->lines.text, batch->fetched)));
    batch_finish(&rig->reader, batch, true);
}

static void read_all(struct rig *rig)
{
    const struct lines *lines = &rig->batch.lines;
    for (uint64_t index = 0; !rig->batch.last; index++) {
        if (rig->reader.windowed)
            read_window(rig, index);
        else
            read_stream(rig, index % 2);
        if (!lines->size)
            continue;
        cr_assert_eq(lines->text[lines->size - 1], '\n');
        cr_assert_lt(rig->size + lines->size, sizeof rig->text);
        memcpy(rig->text + rig->size, lines->text, lines->size);
        rig->size += lines->size;
    }
}

Test(reader, every_window_size_gives_the_same_lines)
{
    static const char text[] =
        "one\n\n\0\0\0\0\0\0\0two\0\r\nthe third is long\n\0\n" UTF8_BOM "end";
    static const char lines[] = "one\n\ntwo\0\r\nthe third is long\n\nend\n";
    for (size_t variant = 0; variant < 2 * sizeof text; variant++) {
        struct rig rig;
        start(&rig, holding(text, sizeof text - 1, variant % 2), 1 + variant / 2, 100);
        read_all(&rig);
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
        read_all(&rig);
        cr_expect_str_eq(rig.text, "12345\n", "variant %zu", variant);
        cr_expect_eq(rig.batch.fault.kind, FAULT_LIMIT);
        stop(&rig);
    }
}

Test(reader, a_stream_stops_at_a_long_line_and_can_go_on)
{
    struct rig rig;
    start(&rig, holding("0123456789abc\n", 14, true), 4, 100);
    reader_begin_batch(&rig.reader, &rig.batch);
    cr_expect(reader_fill_batch(&rig.reader, &rig.batch, true, 5));
    cr_expect(rig.batch.lines.size == 8 && !rig.batch.whole);
    cr_expect(!reader_fill_batch(&rig.reader, &rig.batch, true, 100));
    cr_expect_eq(rig.batch.whole, 14);
    stop(&rig);
}

Test(reader, a_quiet_pipe_gives_its_whole_lines)
{
    int ends[2];
    cr_assert(!pipe(ends) && write(ends[1], "a\nb", 3) == 3);
    struct rig rig;
    start(&rig, ends[0], 0, 100);
    read_stream(&rig, true);
    cr_expect(rig.batch.lines.size == 2 && rig.batch.paused && !rig.batch.last);
    read_stream(&rig, false);
    cr_expect(rig.batch.lines.size == 0 && rig.batch.paused && !rig.batch.last);
    cr_assert(write(ends[1], "c\n", 2) == 2 && !close(ends[1]));
    read_all(&rig);
    cr_expect_str_eq(rig.text, "bc\n");
    stop(&rig);
}

Test(reader, a_window_past_the_end_of_a_shrunken_file_is_the_last)
{
    struct rig rig;
    start(&rig, holding("one\ntwo\nthree\n", 14, false), 4, 100);
    cr_assert(rig.reader.windowed && !ftruncate(rig.fd, 2));
    read_window(&rig, 2);
    cr_expect(rig.batch.last && !rig.batch.lines.size && !rig.batch.fault.kind);
    stop(&rig);
}

Test(reader, an_elided_line_is_read_again_unless_it_has_changed)
{
    char text[205];
    memset(text, 'x', sizeof text);
    text[2] = text[202] = text[204] = '\n';
    struct rig rig;
    start(&rig, holding(text, sizeof text, false), 20, 1000);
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
