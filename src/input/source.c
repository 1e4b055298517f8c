#include "input/source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "input/archive/unpack.h"
#include "input/encoding/ansi.h"
#include "input/encoding/byte_line.h"
#include "input/encoding/detect.h"
#include "input/encoding/lone_cr.h"
#include "input/encoding/transcode.h"

enum {
    LONE_CR_SAMPLE = 1 << 20,
    LEAST_HOLE = 16, /* fewer NULs at the start are more likely the numbers of a binary file */
};

/* The steps of detection, in order. A growing file may have too few bytes for a step yet. */
enum stage { STAGE_PACKING, STAGE_ENCODING, STAGE_BINARY, STAGE_LINE_ENDS, STAGE_DONE };

/* The streams in the order that bytes pass them. An input uses only those that it needs. */
struct source {
    struct source_options options;
    struct source_facts *facts;
    enum stage stage;
    struct descriptor descriptor;
    struct unpacker unpacker;
    struct transcoder transcoder;
    struct ansi_stripper stripper;
    struct lone_cr lone_cr;
    struct stream *text; /* the last one in use */
    struct converter converter;
    bool transcodes;
    struct transcoding first; /* how the transcoder was started */
    size_t bom;               /* the size of a UTF-8 BOM that was dropped */
    uint64_t nuls;            /* taken from the front of `text`, and to be given before it */
    struct error failure;     /* the last that was reported for this input */
};

bool source_check_encoding(const char *name, struct error *error)
{
    return converter_knows(name, error);
}

struct source *source_new(const struct source_options *options)
{
    struct source *source = calloc(1, sizeof *source);
    if (!source)
        return NULL;
    static const struct tuning usual;
    source->options = *options;
    source->options.tuning = options->tuning ? options->tuning : &usual;
    return source;
}

void source_close(struct source *source)
{
    unpacker_stop(&source->unpacker);
}

void source_free(struct source *source)
{
    if (!source)
        return;
    unpacker_release(&source->unpacker);
    stream_release(&source->descriptor.stream);
    stream_release(&source->transcoder.stream);
    stream_release(&source->stripper.stream);
    stream_release(&source->lone_cr.stream);
    converter_release(&source->converter);
    free(source);
}

/* Makes the stream hold `size` bytes of text. It accepts fewer at the end of the input, or if the
   writer pauses after a whole line. With `until_line`, one whole line is enough. False if a growing
   file has too few bytes yet. */
static bool hold(struct source *source, size_t size, bool until_line)
{
    struct stream *text = source->text;
    uint8_t terminator = source->options.null_data ? '\0' : '\n';
    bool has_line = false;
    for (size_t seen = 0; stream_held(text) < size && text->after == FLOW_MORE;) {
        has_line =
            has_line || memchr(stream_bytes(text) + seen, terminator, stream_held(text) - seen);
        seen = stream_held(text);
        if (has_line && until_line)
            break;
        size_t wanted = seen > STREAM_SIP ? seen : STREAM_SIP;
        if (stream_hold_more(text, wanted,
                             has_line && !source->options.awaits_block
                                 ? WAIT_BRIEFLY
                                 : WAIT_FOREVER) == FLOW_QUIET)
            return has_line;
    }
    return true;
}

static void start_transcoder(struct source *source, struct transcoding start)
{
    start.keeps_boms = source->options.keeps_bom;
    start.plain = !tuning_allows(source->options.tuning, FAST_CONVERT);
    if (start.converter && start.plain)
        start.converter->keeps_ascii = start.converter->single_byte = false;
    else if (!start.plain && (start.converter || start.form.form.unit > 1))
        tuning_note(source->options.tuning, FAST_CONVERT);
    transcoder_start(&source->transcoder, source->text, start);
    source->text = &source->transcoder.stream;
    source->transcodes = true;
    source->first = start;
}

/* UTF-16 and UTF-32 bypass iconv: wide.c is faster, and copes with holes and mixed encodings. */
static void use_named_encoding(struct source *source, struct transcoding *start)
{
    struct converter *converter = &source->converter;
    if (!converter_start(converter, source->options.encoding, &source->text->error)) {
        stream_drop(source->text, stream_held(source->text));
        source->text->after = FLOW_FAILED;
    } else if (converter->form.unit == 1 || source->options.raw) {
        start->converter = converter;
        start->fixed |= converter->newline != '\n';
    } else {
        start->form.form = converter->form;
    }
}

/* Guesses from the whole first block. The transcoder then checks the guess against each line. */
static void guess_utf16(struct sample block, struct transcoding *start)
{
    uint8_t shifted[SOURCE_FIRST_BLOCK + 1];
    struct wide_form form;
    if (byte_line_is_likely(block))
        return;
    if (detect_utf16(block, &form))
        start->form.form = form;
    if (start->zeros % 2 == 0)
        return;
    shifted[0] = 0;
    memcpy(shifted + 1, block.text, block.size);
    if (start->form.form.unit == 2 ||
        detect_utf16((struct sample){shifted, block.size + 1, block.whole}, &form))
        start->form = (struct line_form){{2, true}, .order_in_doubt = true};
}

/* The transcoder drops the BOM, except under -z, where it examines no lines and this does it. */
static bool find_wide_bom(struct source *source, struct sample block, struct transcoding *start)
{
    struct line_question question = {.sample = block, .zeros = start->zeros};
    if (block.size >= 4 && !block.text[0] && !block.text[1])
        question = (struct line_question){.sample = {block.text + 2, block.size - 2, block.whole},
                                          .zeros = 2};
    struct line_answer answer;
    if (!line_form_find_bom(&question, &answer) || (!block.text[0] && !answer.back))
        return false;
    *start = (struct transcoding){answer.form, start->fixed ? NULL : start->converter, start->zeros,
                                  .fixed = source->options.null_data};
    if (start->fixed && !source->options.keeps_bom)
        stream_drop(source->text, answer.bom);
    return true;
}

/* A BOM overrides --encoding, so that one search can cover files with and without one. */
static bool detect_encoding(struct source *source)
{
    const struct source_options *options = &source->options;
    if (!hold(source, SOURCE_FIRST_BLOCK, false))
        return false;
    struct sample all = stream_sample(source->text, SIZE_MAX);
    bool has_nul = source->unpacker.zeros || memchr(all.text, 0, all.size);
    struct transcoding start = {
        .form.form = {1, false}, .zeros = source->unpacker.zeros, .fixed = options->null_data};
    bool seems_binary =
        has_nul && !start.fixed && detect_binary(stream_sample(source->text, SOURCE_FIRST_BLOCK));
    if (seems_binary && !hold(source, 2 * SOURCE_FIRST_BLOCK, false))
        return false;
    all = stream_sample(source->text, SIZE_MAX);
    if (line_form_has_utf8_bom(all)) {
        source->bom = options->keeps_bom || (start.zeros && options->keeps_nul) ? 0 : UTF8_BOM_SIZE;
        stream_drop(source->text, source->bom);
    } else {
        if (options->encoding)
            use_named_encoding(source, &start);
        struct sample block = stream_sample(source->text, SOURCE_FIRST_BLOCK);
        if (!find_wide_bom(source, block, &start) && has_nul && !start.fixed && !options->encoding)
            guess_utf16(block, &start);
    }
    bool as_it_is = start.form.form.unit == 1 && !start.converter;
    /* Some lines of a binary file may look like UTF-16, but must not be converted. */
    if (as_it_is && seems_binary)
        start.fixed = transcoder_leaves_binary(all, start.zeros);
    if (!as_it_is || start.zeros || !(start.fixed || (all.whole && !has_nul)))
        start_transcoder(source, start);
    return true;
}

static void start_stripper(struct source *source)
{
    if (!source->options.strip_ansi)
        return;
    ansi_stripper_start(&source->stripper, source->text);
    source->text = &source->stripper.stream;
}

static bool detect_whether_binary(struct source *source)
{
    const struct source_options *options = &source->options;
    if (!options->null_data &&
        stream_pass_zeros(source->text, &source->nuls, WAIT_FOREVER) == FLOW_QUIET)
        return false;
    if (!hold(source, SOURCE_FIRST_BLOCK, false))
        return false;
    struct source_facts *facts = source->facts;
    struct sample block = stream_sample(source->text, SOURCE_FIRST_BLOCK);
    facts->has_ansi = options->checks_ansi && ansi_is_in(block);
    bool few_nuls = source->nuls && source->nuls < LEAST_HOLE;
    facts->binary =
        !options->null_data && (few_nuls ? detect_alien_control(block) : detect_binary(block));
    if (facts->binary && source->transcodes && !source->transcoder.converted)
        source->transcoder.now.fixed = true;
    if (!facts->binary && !options->keeps_nul) {
        facts->hole = source->nuls;
        source->nuls = 0;
    }
    facts->skipped = source->bom + facts->hole;
    return true;
}

static bool detect_line_ends(struct source *source)
{
    if (source->options.null_data)
        return true;
    if (!hold(source, LONE_CR_SAMPLE, true))
        return false;
    if (detect_lone_cr(stream_sample(source->text, LONE_CR_SAMPLE))) {
        lone_cr_start(&source->lone_cr, source->text);
        source->text = &source->lone_cr.stream;
        (void)stream_hold_more(source->text, SOURCE_FIRST_BLOCK, WAIT_NEVER);
    }
    return true;
}

static bool is_verbatim(const struct source *source)
{
    if (source->unpacker.depth || (source->bom && source->unpacker.zeros && source->nuls))
        return false;
    return source->text == &source->descriptor.stream ||
           (source->text == &source->transcoder.stream && !source->transcoder.converted);
}

static bool run_stage(struct source *source)
{
    switch (source->stage) {
    case STAGE_PACKING:
        if (!unpacker_descend(&source->unpacker))
            return false;
        source->text = source->unpacker.stream;
        source->facts->packed = source->unpacker.depth;
        source->facts->member = source->unpacker.name;
        source->facts->modified = source->unpacker.modified;
        return true;
    case STAGE_ENCODING:
        if (!detect_encoding(source))
            return false;
        start_stripper(source);
        return true;
    case STAGE_BINARY:
        return detect_whether_binary(source);
    default:
        return detect_line_ends(source);
    }
}

/* False if a growing file has too little yet. */
static bool detect(struct source *source)
{
    if (source->stage == STAGE_DONE)
        return true;
    for (; source->stage != STAGE_DONE; source->stage++)
        if (!run_stage(source))
            return false;
    struct sample block = stream_sample(source->text, SOURCE_FIRST_BLOCK);
    source->facts->first_block = block.text;
    source->facts->first_size = block.size;
    source->facts->verbatim = is_verbatim(source);
    return true;
}

static void begin_member(struct source *source, struct source_facts *facts)
{
    *facts = (struct source_facts){.modified = source->unpacker.modified,
                                   .first_block = (const uint8_t *)""};
    source->facts = facts;
    source->text = source->unpacker.stream;
    source->transcodes = false;
    source->nuls = source->bom = 0;
    source->stage = source->options.raw ? STAGE_DONE : STAGE_PACKING;
    if (detect(source) && source->options.raw) {
        struct transcoding start = {.form.form = {1, false}, .fixed = true};
        if (source->options.encoding)
            use_named_encoding(source, &start);
        if (start.converter)
            start_transcoder(source, start);
        start_stripper(source);
        facts->verbatim = is_verbatim(source);
    }
}

void source_open(struct source *source, int fd, const struct stat *status,
                 struct source_facts *facts)
{
    unpacker_start(&source->unpacker, &source->options, &source->descriptor, status->st_mtime);
    descriptor_start(&source->descriptor, fd, status, &source->options);
    source->failure.message[0] = '\0';
    begin_member(source, facts);
}

/* The damage that fails a member may also fail each archive around it. It is reported once. */
bool source_next(struct source *source, struct source_facts *facts)
{
    struct unpacker *unpacker = &source->unpacker;
    while (unpacker_next(unpacker)) {
        if (!unpacker->between_members ||
            strcmp(unpacker->stream->error.message, source->failure.message)) {
            source->failure.message[0] = '\0';
            begin_member(source, facts);
            return true;
        }
    }
    return false;
}

bool source_read(struct source *source, uint8_t *buffer, size_t size, size_t *got,
                 struct error *error)
{
    struct room room = {buffer, size};
    enum flow flow = detect(source) ? FLOW_MORE : FLOW_QUIET;
    if (flow == FLOW_MORE && source->nuls)
        source->nuls -= room_zero(&room, source->nuls);
    else if (flow == FLOW_MORE)
        flow = stream_read(source->text, &room, WAIT_FOREVER);
    *got = size - room.size;
    source->facts->verbatim = source->facts->verbatim && is_verbatim(source);
    if (flow == FLOW_FAILED)
        *error = source->failure = source->text->error;
    return flow != FLOW_FAILED;
}

static bool has_text(const struct source *source)
{
    return source->nuls || stream_held(source->text);
}

bool source_ended(const struct source *source)
{
    return source->stage == STAGE_DONE && !has_text(source) && source->text->after != FLOW_MORE;
}

bool source_unsupported(const struct source *source)
{
    return source->text->unsupported;
}

/* A pipe may have bytes that decode to no text yet, so only trying to decode them can tell. That is
   needless if it has as many as the choice of an encoding ever takes. */
bool source_may_wait(struct source *source)
{
    const struct descriptor *descriptor = &source->descriptor;
    if (!detect(source))
        return true;
    struct stream *text = source->text;
    if (!(descriptor->live || descriptor->growing) || has_text(source) || text->after != FLOW_MORE)
        return false;
    if (text == &descriptor->stream && descriptor->live)
        return !descriptor_ready(descriptor);
    if (is_verbatim(source) && descriptor_has(descriptor, LINE_FORM_MOST_SAMPLE))
        return false;
    return stream_hold_more(text, STREAM_SIP, descriptor->live ? WAIT_NEVER : WAIT_BRIEFLY) ==
           FLOW_QUIET;
}

void source_finish(struct source *source)
{
    source->descriptor.growing = false;
}

bool source_resume(struct source *source, uint64_t offset, struct error *error)
{
    if (!descriptor_seek(&source->descriptor, source->facts->skipped + offset))
        return error_set(error, "%s", strerror(errno));
    source->nuls = 0;
    source->text = &source->descriptor.stream;
    if (!source->options.raw && !source->options.null_data && !source->facts->binary)
        start_transcoder(source, (struct transcoding){.form.form = {1, false}});
    return true;
}

bool source_is_between_lines(const struct source *source)
{
    const struct descriptor *descriptor = &source->descriptor;
    const struct line_form *now = &source->transcoder.now.form;
    struct wide_form form =
        source->transcodes ? source->first.form.form : (struct wide_form){1, false};
    if (source->unpacker.depth || source->stage != STAGE_DONE || has_text(source) ||
        source->text == &source->lone_cr.stream || stream_held(&descriptor->stream))
        return false;
    if (source->transcodes &&
        (stream_held(&source->transcoder.stream) || now->order_in_doubt ||
         now->form.unit != form.unit || now->form.big_endian != form.big_endian))
        return false;
    uint8_t last[4];
    return descriptor->position >= form.unit &&
           pread(descriptor->fd, last, form.unit, (off_t)(descriptor->position - form.unit)) ==
               (ssize_t)form.unit &&
           wide_unit(form, last) == (source->options.null_data ? '\0' : '\n');
}

bool source_jump(struct source *source, uint64_t position, struct error *error)
{
    /* Looking for holes may have moved the descriptor. */
    if (lseek(source->descriptor.fd, (off_t)source->descriptor.position, SEEK_SET) < 0 ||
        !descriptor_seek(&source->descriptor, position))
        return error_set(error, "%s", strerror(errno));
    source->nuls = source->first.zeros = 0;
    source->text = &source->descriptor.stream;
    if (source->transcodes)
        start_transcoder(source, source->first);
    start_stripper(source);
    source->facts->verbatim = false;
    return true;
}

uint64_t source_skip_zeros(struct source *source)
{
    if (source->stage != STAGE_DONE)
        return 0;
    uint64_t nuls = source->nuls;
    source->nuls = 0;
    return nuls + stream_skip_zeros(source->text);
}

uint64_t source_consumed(const struct source *source)
{
    return source->descriptor.position;
}
