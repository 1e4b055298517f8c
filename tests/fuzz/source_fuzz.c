/* libFuzzer target for unpacking and decoding. The first byte picks the options and the second a
   read size. Whatever the rest is, it must give the same members and text from a file that is read
   in large pieces, and from a socket that gives it in small ones, to be read in small ones. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/text.h"
#include "input/source.h"

enum { MOST_INPUT = 32 << 10, MOST_TEXT = 64 << 10, MOST_RECORDS = 64 };

struct reading {
    struct source_facts facts; /* of the last member */
    bool whole;                /* it ended, without an error, within MOST_TEXT */
    size_t size;
    uint8_t text[MOST_TEXT];
};

static struct source_options choose_options(uint8_t byte, uint8_t step)
{
    static const char *const encodings[16] = {"CP1251",      "SHIFT_JIS", "UTF-16BE",
                                              "ISO-2022-JP", "GB18030",   "CP949"};
    static const struct tuning eager = {.eager = true};
    return (struct source_options){.raw = byte % 8 == 7,
                                   .strip_ansi = byte % 8 == 6,
                                   .keeps_nul = byte % 8 == 5,
                                   .keeps_bom = byte % 8 == 5,
                                   .null_data = byte & 8,
                                   .encoding = encodings[byte / 16],
                                   .checks_ansi = true,
                                   .threads = 1 + step % 2,
                                   .tuning = &eager};
}

static bool add(struct reading *reading, const void *bytes, size_t size)
{
    if (size > MOST_TEXT - reading->size)
        return false;
    memcpy(reading->text + reading->size, bytes, size);
    reading->size += size;
    return true;
}

static bool read_member(struct source *source, size_t step, struct reading *reading)
{
    const char *name = reading->facts.member ? reading->facts.member : "";
    for (const char *at = name; *at; at++)
        assert((uint8_t)*at >= ' ' && *at != 0x7F);
    uint8_t *piece = malloc(step); /* of the exact size, so that ASan sees an overrun */
    struct error error;
    size_t got = 1;
    bool good = add(reading, name, strlen(name));
    while (good && got)
        good = source_read(source, piece, step, &got, &error) && add(reading, piece, got);
    free(piece);
    return good;
}

static void read_all(struct source_options options, int fd, size_t step, struct reading *reading)
{
    struct source *source = source_new(&options);
    struct stat status;
    if (fstat(fd, &status))
        abort();
    source_open(source, fd, &status, &reading->facts);
    reading->size = 0;
    reading->whole = true;
    do
        reading->whole &= read_member(source, step, reading);
    while (source_next(source, &reading->facts));
    source_free(source);
    close(fd);
}

static int as_records(const uint8_t *data, size_t size, size_t step)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, ends))
        abort();
    step += size / MOST_RECORDS;
    for (size_t at = 0; at < size; at += step)
        if (write(ends[1], data + at, size - at < step ? size - at : step) < 0)
            abort();
    close(ends[1]);
    return ends[0];
}

static bool gave(const struct reading *reading, const uint8_t *text, size_t size)
{
    return reading->size == size && !memcmp(reading->text, text, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2 || size > MOST_INPUT)
        return 0;
    struct source_options options = choose_options(data[0], data[1]);
    size_t step = 1 + (size_t)data[1] / 2;
    data += 2;
    size -= 2;
    int file = memfd_create("input", 0);
    if (pwrite(file, data, size, 0) < 0)
        abort();

    static struct reading large, small;
    read_all(options, file, MOST_TEXT / 2, &large);
    static const struct tuning plain = {.eager = true, .off = FAST_UNPACK};
    options.tuning = &plain;
    read_all(options, as_records(data, size, step), step, &small);

    /* From a file, these are read by a directory at their end. */
    if (memmem(data, size, "PK\5\6", 4) || memmem(data, size, "7z\xBC", 3))
        return 0;
    assert(large.whole == small.whole);
    assert(!large.whole || gave(&large, small.text, small.size));
    assert(!large.whole || large.facts.binary == small.facts.binary);
    if (large.facts.verbatim)
        assert(gave(&large, data + large.facts.skipped, size - large.facts.skipped));
    if (large.whole && options.raw && options.encoding)
        assert(utf8_valid_prefix(large.text, large.size) == large.size);
    return 0;
}
