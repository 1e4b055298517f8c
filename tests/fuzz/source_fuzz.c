/* libFuzzer target for decompression and decoding. The first byte picks the options and the second
   a read size. Whatever the rest is, a file read in large pieces and a pipe read in small ones must
   give the same text. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/text.h"
#include "input/decode/source.h"

enum { MOST_INPUT = 32 << 10, MOST_TEXT = 64 << 10 };

struct reading {
    struct source_facts facts;
    bool whole; /* it ended, without an error, within MOST_TEXT */
    size_t size;
    uint8_t text[MOST_TEXT];
};

static struct source_options choose_options(uint8_t byte)
{
    static const char *const encodings[16] = {"CP1251", "SHIFT_JIS", "UTF-16BE", "ISO-2022-JP",
                                              "GB18030"};
    return (struct source_options){.raw = byte % 8 == 7,
                                   .null_data = byte & 8,
                                   .encoding = encodings[byte / 16],
                                   .checks_ansi = true};
}

static void read_all(struct source *source, int fd, size_t step, struct reading *reading)
{
    struct stat status;
    struct error error;
    if (fstat(fd, &status) || !source_open(source, fd, &status, &reading->facts, &error))
        abort();
    uint8_t *piece = malloc(step); /* of the exact size, so that ASan sees an overrun */
    size_t got;
    reading->size = 0;
    while ((reading->whole = source_read(source, piece, step, &got, &error)) && got) {
        if (reading->size + got > MOST_TEXT) {
            reading->whole = false;
            break;
        }
        memcpy(reading->text + reading->size, piece, got);
        reading->size += got;
        assert(!source_may_wait(source));
    }
    free(piece);
    close(fd);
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
    struct source_options options = choose_options(data[0]);
    size_t step = 1 + (size_t)data[1];
    data += 2;
    size -= 2;
    int file = memfd_create("input", 0), ends[2];
    if (pipe(ends) || pwrite(file, data, size, 0) < 0 || write(ends[1], data, size) < 0)
        abort();
    close(ends[1]);

    static struct reading large, small;
    struct source *source = source_new(&options);
    read_all(source, file, MOST_TEXT / 2, &large);
    read_all(source, ends[0], step, &small);
    source_free(source);

    assert(large.whole == small.whole);
    assert(!large.whole || gave(&large, small.text, small.size));
    assert(!large.whole || large.facts.binary == small.facts.binary);
    if (large.facts.verbatim)
        assert(gave(&large, data + large.facts.skipped, size - large.facts.skipped));
    if (large.whole && options.raw && options.encoding)
        assert(utf8_valid_prefix(large.text, large.size) == large.size);
    return 0;
}
