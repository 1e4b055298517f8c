#include "input/logs/fingerprint.h"

#include <errno.h>
#include <unistd.h>

#include "input/compress/decompress.h"
#include "input/logs/hash.h"
#include "input/stream/descriptor.h"

/* The bytes of a file, unpacked or not, which are asked for from front to back. */
struct text {
    int fd;
    bool unpacks;
    struct descriptor descriptor;
    struct decompressor decompressor;
    uint64_t dropped; /* from the decompressor's stream */
};

/* Returns the number of bytes that there were, or -1. */
static ssize_t read_at(int fd, uint64_t offset, uint8_t *to, size_t size)
{
    size_t got = 0;
    for (ssize_t count = 1; count && got < size;) {
        count = pread(fd, to + got, size - got, (off_t)(offset + got));
        if (count < 0 && errno != EINTR)
            return -1;
        got += count > 0 ? (size_t)count : 0;
    }
    return (ssize_t)got;
}

bool file_is_compressed(int fd)
{
    uint8_t head[32];
    ssize_t size = read_at(fd, 0, head, sizeof head);
    struct recognition found =
        format_recognize((struct sample){head, size > 0 ? (size_t)size : 0, false});
    return found.format < FORMAT_TAR && (!found.partial || found.probable);
}

static bool text_open(struct text *text, int fd, bool unpacks)
{
    static const struct tuning usual;
    static const struct source_options options = {.threads = 1, .tuning = &usual};
    struct stat status;
    text->fd = fd;
    text->unpacks = false;
    if (!unpacks)
        return true;
    if (fstat(fd, &status) || lseek(fd, 0, SEEK_SET) < 0)
        return false;
    *text = (struct text){.fd = fd, .unpacks = true};
    descriptor_start(&text->descriptor, fd, &status, &options);
    decompressor_start(&text->decompressor, &text->descriptor.stream, &options, true);
    return true;
}

static void text_close(struct text *text)
{
    if (!text->unpacks)
        return;
    decompressor_stop(&text->decompressor);
    decompressor_release(&text->decompressor);
    stream_release(&text->descriptor.stream);
}

/* Makes the stream hold `size` bytes from `offset`, and returns how many of them there are. */
static size_t unpack_at(struct text *text, uint64_t offset, size_t size)
{
    struct stream *stream = &text->decompressor.stream;
    do {
        uint64_t before = offset - text->dropped;
        size_t dropped = before < stream_held(stream) ? (size_t)before : stream_held(stream);
        stream_drop(stream, dropped);
        text->dropped += dropped;
    } while (stream_held(stream) < size &&
             stream_hold_more(stream, offset ? STREAM_GULP : STREAM_SIP, WAIT_FOREVER) ==
                 FLOW_MORE);
    return stream_held(stream) < size ? stream_held(stream) : size;
}

/* Hashes `size` bytes from `offset`. The result says whether the text ends before, with or after
   them. */
static enum likeness hash_at(struct text *text, uint64_t offset, size_t size, uint64_t *hash)
{
    uint8_t sample[FINGERPRINT_SAMPLE + 1];
    ssize_t got = text->unpacks ? (ssize_t)unpack_at(text, offset, size + 1)
                                : read_at(text->fd, offset, sample, size + 1);
    if (got < (ssize_t)size)
        return got < 0 ? TEXT_UNREADABLE : TEXT_SHORTER;
    /* No bytes hash to 0. */
    *hash = hash_bytes(text->unpacks ? stream_bytes(&text->decompressor.stream) : sample, size);
    return got > (ssize_t)size ? TEXT_LONGER : TEXT_EQUAL;
}

static size_t at_most_a_sample(uint64_t size)
{
    return size < FINGERPRINT_SAMPLE ? (size_t)size : FINGERPRINT_SAMPLE;
}

/* Fills in the hashes of `print`. It stops after a head that differs from any that is `expected`.
 */
static enum likeness hash_ends(struct text *text, struct fingerprint *print,
                               const struct fingerprint *expected)
{
    enum likeness head = hash_at(text, 0, at_most_a_sample(print->size / 2), &print->head);
    if (head == TEXT_UNREADABLE)
        return head;
    if (head == TEXT_SHORTER || (expected && print->head != expected->head))
        return TEXT_OTHER;
    size_t size = at_most_a_sample(print->size - print->size / 2);
    enum likeness tail = hash_at(text, print->size - size, size, &print->tail);
    return tail >= TEXT_EQUAL && expected && print->tail != expected->tail ? TEXT_OTHER : tail;
}

enum likeness fingerprint_take(int fd, bool unpacks, uint64_t size, struct fingerprint *print)
{
    struct text text;
    if (!text_open(&text, fd, unpacks))
        return TEXT_UNREADABLE;
    *print = (struct fingerprint){.size = unpacks ? unpack_at(&text, 0, (size_t)size) : size};
    enum likeness likeness = hash_ends(&text, print, NULL);
    text_close(&text);
    return likeness;
}

enum likeness fingerprint_compare(int fd, bool unpacks, const struct fingerprint *print)
{
    struct text text;
    if (!text_open(&text, fd, unpacks))
        return TEXT_UNREADABLE;
    enum likeness likeness = hash_ends(&text, &(struct fingerprint){.size = print->size}, print);
    text_close(&text);
    return likeness;
}
