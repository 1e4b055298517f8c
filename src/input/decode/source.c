#include "input/decode/source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "input/decode/convert.h"
#include "input/decode/decompress.h"
#include "input/decode/descriptor.h"
#include "input/decode/detect.h"
#include "input/decode/lone_cr.h"
#include "input/decode/signature.h"

/* Up to this size, copying a whole file costs less than reading it in two parts. */
enum { SMALL_FILE = 32 << 10 };

/* The streams in the order that bytes pass them. An input uses only those that it needs. */
struct source {
    struct source_options options;
    struct source_facts *facts;
    struct descriptor descriptor;
    struct decompressor decompressor;
    struct converter converter;
    struct lone_cr lone_cr;
    struct stream *text; /* the last one in use */
};

struct mark {
    struct signature signature;
    struct wide_form form; /* a unit of 1 is UTF-8 */
};

/* UTF-32 comes first, since one of its marks begins with one of UTF-16. */
static const struct mark marks[] = {
    {{"\xEF\xBB\xBF", NULL, 3, 3}, {1, false}}, {{"\xFF\xFE\0\0", NULL, 4, 4}, {4, false}},
    {{"\0\0\xFE\xFF", NULL, 4, 4}, {4, true}},  {{"\xFF\xFE", NULL, 2, 2}, {2, false}},
    {{"\xFE\xFF", NULL, 2, 2}, {2, true}},
};

bool source_check_encoding(const char *name, struct error *error)
{
    return converter_knows(name, error);
}

struct source *source_new(const struct source_options *options)
{
    struct source *source = calloc(1, sizeof *source);
    if (source)
        source->options = *options;
    return source;
}

void source_free(struct source *source)
{
    if (!source)
        return;
    stream_release(&source->descriptor.stream);
    decompressor_release(&source->decompressor);
    converter_release(&source->converter);
    stream_release(&source->lone_cr.stream);
    free(source);
}

/* Of the text so far. It is shorter than a block only at the end, or if a pipe went quiet after a
   whole line. */
static struct sample first_block(struct source *source)
{
    struct stream *text = source->text;
    uint8_t terminator = source->options.null_data ? '\0' : '\n';
    while (stream_held(text) < SOURCE_FIRST_BLOCK) {
        bool has_line = memchr(stream_bytes(text), terminator, stream_held(text));
        if (stream_hold_more(text, SOURCE_FIRST_BLOCK, has_line ? WAIT_BRIEFLY : WAIT_FOREVER) !=
            FLOW_MORE)
            return (struct sample){stream_bytes(text), stream_held(text), text->after == FLOW_END};
    }
    return (struct sample){stream_bytes(text), SOURCE_FIRST_BLOCK, false};
}

static bool detect_compression(struct source *source, struct error *error)
{
    uint64_t size = source->descriptor.size;
    (void)stream_hold_more(source->text, size <= SMALL_FILE ? SMALL_FILE : SOURCE_FIRST_BLOCK,
                           WAIT_FOREVER);
    if (!decompressor_awaits(source->text))
        return true;
    bool started = decompressor_start(&source->decompressor, source->text);
    source->text = &source->decompressor.stream;
    return started || error_no_memory(error);
}

static bool convert_wide(struct source *source, struct wide_form form, struct error *error)
{
    struct stream *from = source->text;
    source->text = &source->converter.stream;
    return converter_start_wide(&source->converter, from, form, error);
}

static bool convert_named(struct source *source, struct error *error)
{
    struct stream *from = source->text;
    source->text = &source->converter.stream;
    return converter_start_named(&source->converter, from, source->options.encoding, error);
}

/* A mark outranks a named encoding, which is then free to describe the other files of a search. */
static bool detect_encoding(struct source *source, struct source_facts *facts, struct error *error)
{
    for (const struct mark *mark = marks; mark < marks + sizeof marks / sizeof *marks; mark++)
        if (signature_awaits(&mark->signature, source->text)) {
            stream_drop(source->text, mark->signature.size);
            facts->skipped = mark->signature.size;
            return mark->form.unit == 1 || convert_wide(source, mark->form, error);
        }
    if (source->options.encoding)
        return convert_named(source, error);
    struct wide_form form;
    if (!source->options.null_data && detect_utf16(first_block(source), &form))
        return convert_wide(source, form, error);
    return true;
}

static bool detect_text(struct source *source, struct source_facts *facts, struct error *error)
{
    struct sample sample = first_block(source);
    facts->not_utf8 = source->options.checks_utf8 && !detect_utf8(sample);
    if (source->options.null_data)
        return true;
    facts->binary = detect_binary(sample);
    if (!detect_lone_cr(sample))
        return true;
    bool started = lone_cr_start(&source->lone_cr, source->text);
    source->text = &source->lone_cr.stream;
    return started || error_no_memory(error);
}

bool source_open(struct source *source, int fd, const struct stat *status,
                 struct source_facts *facts, struct error *error)
{
    *facts = (struct source_facts){.modified = status->st_mtime};
    source->facts = facts;
    source->text = &source->descriptor.stream;
    if (!descriptor_start(&source->descriptor, fd, status))
        return error_no_memory(error);
    bool judged;
    if (source->options.raw)
        judged = !source->options.encoding || convert_named(source, error);
    else
        judged = detect_compression(source, error) && detect_encoding(source, facts, error) &&
                 detect_text(source, facts, error);
    facts->verbatim = source->text == &source->descriptor.stream;
    facts->first_block = stream_bytes(source->text);
    facts->first_size = stream_held(source->text) < SOURCE_FIRST_BLOCK ? stream_held(source->text)
                                                                       : SOURCE_FIRST_BLOCK;
    return judged;
}

bool source_read(struct source *source, uint8_t *buffer, size_t size, size_t *got,
                 struct error *error)
{
    struct room room = {buffer, size};
    enum flow flow = stream_read(source->text, &room, WAIT_FOREVER);
    *got = (size_t)(room.at - buffer);
    if (flow == FLOW_FAILED)
        *error = source->text->error;
    return flow != FLOW_FAILED;
}

/* That a pipe has bytes does not mean that they decode to any, so only trying can tell. */
bool source_may_wait(struct source *source)
{
    struct stream *text = source->text;
    if (!source->descriptor.live || stream_held(text) || text->after != FLOW_MORE)
        return false;
    if (text == &source->descriptor.stream)
        return !descriptor_ready(&source->descriptor);
    return stream_hold_more(text, SOURCE_FIRST_BLOCK, WAIT_NEVER) == FLOW_QUIET;
}

uint64_t source_consumed(const struct source *source)
{
    return source->descriptor.consumed;
}

bool source_next(struct source *source, struct source_facts *facts)
{
    source->facts = facts;
    return false;
}

void source_close(struct source *source)
{
    source->facts = NULL;
}

bool source_ended(const struct source *source)
{
    return source->text->after != FLOW_MORE && !stream_held(source->text);
}

bool source_unsupported(const struct source *source)
{
    return strstr(source->text->error.message, "not supported");
}

void source_finish(struct source *source)
{
    source->options.growing = false;
}

bool source_resume(struct source *source, uint64_t offset, struct error *error)
{
    struct descriptor *descriptor = &source->descriptor;
    offset += source->facts->skipped;
    if (lseek(descriptor->fd, (off_t)(offset - descriptor->consumed), SEEK_CUR) < 0)
        return error_set(error, "%s", strerror(errno));
    descriptor->consumed = offset;
    return stream_start(&descriptor->stream, descriptor->stream.produce, 1);
}

uint64_t source_skip_zeros(struct source *source)
{
    uint64_t count = 0;
    for (; stream_held(source->text) && !*stream_bytes(source->text); count++)
        stream_drop(source->text, 1);
    return count;
}
