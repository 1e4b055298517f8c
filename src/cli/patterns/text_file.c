#include "cli/patterns/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/os/strings.h"
#include "base/vector.h"
#include "input/encoding/convert.h"

enum { LEAST_ROOM = 4 << 10 };

static bool read_all(struct text_file *file, int fd, struct source *source, struct error *error)
{
    struct stat status;
    struct source_facts facts;
    if (fstat(fd, &status))
        return error_set(error, "%s", strerror(errno));
    source_open(source, fd, &status, &facts);
    size_t capacity = 0;
    size_t expected = S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    for (;;) {
        size_t got;
        if (file->size == capacity &&
            !vector_grow(&file->text, &capacity, (capacity ? capacity : expected) + LEAST_ROOM, 1))
            return error_no_memory(error);
        if (!source_read(source, file->text + file->size, capacity - file->size, &got, error))
            return false;
        file->size += got;
        if (!got && !source_next(source, &facts))
            return true;
        /* The members of an archive make one list. */
        if (!got && file->size && file->text[file->size - 1] != '\n')
            file->text[file->size++] = '\n';
    }
}

bool text_file_read(struct text_file *file, const char *name, const struct source_options *options,
                    struct error *error)
{
    *file = (struct text_file){0};
    bool is_stdin = !strcmp(name, "-");
    int fd = is_stdin ? STDIN_FILENO : open(name, O_RDONLY | O_NOCTTY);
    if (fd < 0)
        return error_set(error, "%s", strerror(errno));
    struct source *source = source_new(options);
    bool good = source ? read_all(file, fd, source, error) : error_no_memory(error);
    source_free(source);
    if (!is_stdin)
        (void)close(fd);
    if (!good)
        free(file->text);
    return good;
}

bool text_file_convert(struct text_file *converted, const uint8_t *text, size_t size,
                       const char *encoding, struct error *error)
{
    /* One byte can stand for several characters. */
    enum { MOST_GROWTH = 12 };
    static const char damage[] = "\xEF\xBF\xBD";
    struct converter converter = {0};
    if (!converter_start(&converter, encoding, error))
        return false;
    uint8_t *start = calloc(size + CONVERT_GRAIN, MOST_GROWTH);
    struct room room = {start, (size + CONVERT_GRAIN) * MOST_GROWTH};
    if (start) {
        (void)converter_run(&converter, (struct sample){text, size, true}, &room);
        converter_finish(&converter, &room);
    }
    converter_release(&converter);
    if (!start)
        return error_no_memory(error);
    if (memmem(start, (size_t)(room.at - start), damage, strlen(damage))) {
        free(start);
        return error_set(error, "a pattern is not valid %s", encoding);
    }
    *converted = (struct text_file){start, (size_t)(room.at - start)};
    return true;
}

size_t text_file_line(const struct text_file *file, size_t *at)
{
    const uint8_t *start = file->text + *at;
    const uint8_t *newline = memchr(start, '\n', file->size - *at);
    size_t size = newline ? (size_t)(newline - start) : file->size - *at;
    *at += size + 1;
    return size;
}
