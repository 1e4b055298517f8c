#include "input/encoding/transcode.h"

#include "base/os/strings.h"
#include "base/text.h"
#include "input/encoding/byte_line.h"
#include "input/encoding/detect.h"
#include "input/stream/options.h"

/* Hides the end or failure of `from`, which is reported after the bytes that it still holds. */
static enum flow hold_more(struct stream *from, size_t wanted, enum patience patience)
{
    return stream_hold_more(from, wanted, patience) == FLOW_QUIET ? FLOW_QUIET : FLOW_MORE;
}

/* Changes of form */

/* Of a long run of zeros, all but the last few are NULs whatever follows. */
static void count_zeros(struct transcoder *transcoder)
{
    enum { KEPT = 8, UNITS = 4 };
    struct transcoding *now = &transcoder->now;
    now->zeros += stream_skip_zeros(transcoder->from);
    uint64_t sure = now->zeros > SOURCE_NUL_REACH ? (now->zeros - KEPT) / UNITS * UNITS : 0;
    now->zeros -= sure;
    transcoder->nuls += sure / now->form.form.unit;
}

static bool ask(struct transcoder *transcoder, bool settles, struct line_answer *answer)
{
    static const uint8_t zeros[LINE_FORM_MOST_BACK];
    struct stream *from = transcoder->from;
    struct line_question question = {.before = transcoder->now.form,
                                     .zeros = transcoder->now.zeros,
                                     .mid_line = !transcoder->starts_line};
    size_t back = question.zeros < sizeof zeros ? (size_t)question.zeros : sizeof zeros;
    size_t held = stream_held(from);
    stream_unread(from, zeros, back);
    if (stream_held(from) != held + back) /* memory ran out, and `from` fails after what it holds */
        question.zeros = back = 0;
    stream_drop(from, back);
    question.sample = stream_sample(from, LINE_FORM_MOST_SAMPLE);
    question.sample.whole |= settles || question.sample.size == LINE_FORM_MOST_SAMPLE;
    return line_form_decide(&question, answer);
}

static void apply(struct transcoder *transcoder, const struct line_answer *answer)
{
    struct transcoding *now = &transcoder->now;
    size_t before = now->form.form.unit, unit = answer->form.form.unit;
    transcoder->nuls += (now->zeros - answer->back) / (before > unit ? before : unit);
    transcoder->from->start -= answer->back;
    transcoder->converted |= unit > 1;
    transcoder->cleared = answer->sure ? answer->sure : unit;
    transcoder->undecided = transcoder->starts_line = false;
    now->zeros = 0;
    now->form = answer->form;
    if (answer->bom && !now->keeps_boms) {
        stream_drop(transcoder->from, answer->bom);
        transcoder->cleared = 0;
        transcoder->undecided = transcoder->starts_line = true;
    } else if (unit == 1) {
        transcoder->cleared = 0;
    }
}

/* A pipe that goes quiet after a line end is decided on what it has given. */
static enum flow decide(struct transcoder *transcoder, enum patience patience)
{
    struct stream *from = transcoder->from;
    if (stream_held(from) && !*stream_bytes(from)) {
        count_zeros(transcoder);
        return FLOW_MORE;
    }
    struct line_answer answer;
    if (!ask(transcoder, false, &answer)) {
        bool has_line = memchr(stream_bytes(from), '\n', stream_held(from));
        size_t wanted = transcoder->converted ? STREAM_GULP : STREAM_SIP;
        if (hold_more(from, wanted, has_line ? at_most_briefly(patience) : patience) != FLOW_QUIET)
            return FLOW_MORE;
        if (!has_line || patience == WAIT_NEVER)
            return FLOW_QUIET;
        (void)ask(transcoder, true, &answer);
    }

    apply(transcoder, &answer);
    return FLOW_MORE;
}

/* 8-bit text */

/* How much of `sample` is 8-bit text for sure. */
static size_t clear_bytes(struct transcoder *transcoder, struct sample sample)
{
    if (transcoder->now.fixed || !sample.size)
        return sample.size;
    const uint8_t *at = sample.text, *end = at + sample.size, *nul = NULL;
    for (bool starts_line = transcoder->starts_line;; starts_line = false) {
        if (!nul || nul < at)
            nul = memchr(at, 0, (size_t)(end - at));
        nul = nul ? nul : end;
        if (nul - at > SOURCE_NUL_REACH) {
            at = nul - SOURCE_NUL_REACH - 1;
            starts_line = false;
        }
        const uint8_t *line_end = starts_line ? NULL : memchr(at, '\n', (size_t)(end - at));
        at = line_end ? line_end + 1 : at;
        transcoder->starts_line = starts_line || line_end;
        if (!transcoder->starts_line || at == end)
            return sample.size;
        const uint8_t *text = at;
        while (text < end && text - at < CACHE_LINE && !*text)
            text++;
        if (text == end ||
            byte_line_is_evident((struct sample){text, (size_t)(end - text), false}) != YES) {
            transcoder->undecided = true;
            return (size_t)(at - sample.text);
        }
        at = text;
    }
}

static enum flow read_bytes(struct transcoder *transcoder, struct room *room,
                            enum patience patience)
{
    uint8_t *start = room->at;
    enum flow flow = stream_read(transcoder->from, room, patience);
    size_t size = (size_t)(room->at - start);
    size_t kept = clear_bytes(transcoder, (struct sample){start, size, false});
    stream_unread(transcoder->from, start + kept, size - kept);
    *room = (struct room){start + kept, room->size + size - kept};
    return stream_pass_on(&transcoder->stream, transcoder->from, flow);
}

static enum flow pass_bytes(struct transcoder *transcoder, struct room *room,
                            enum patience patience)
{
    struct stream *from = transcoder->from;
    struct converter *converter = transcoder->now.converter;
    if (!converter && !stream_held(from))
        return read_bytes(transcoder, room, patience);
    struct sample held = stream_sample(from, SIZE_MAX);
    if (!transcoder->undecided)
        transcoder->cleared +=
            clear_bytes(transcoder, (struct sample){held.text + transcoder->cleared,
                                                    held.size - transcoder->cleared, false});
    struct sample cleared = {held.text, transcoder->cleared, held.whole};
    size_t taken = converter ? converter_run(converter, cleared, room)
                             : room_copy(room, cleared.text, cleared.size);
    stream_drop(from, taken);
    transcoder->cleared -= taken;
    if (taken || transcoder->undecided || room->size < CONVERT_GRAIN)
        return FLOW_MORE;
    if (!held.whole)
        return hold_more(from, STREAM_GULP, patience);
    if (converter)
        converter_finish(converter, room);
    return stream_pass_on(&transcoder->stream, from, from->after);
}

/* UTF-16 and UTF-32 */

/* `head` ends UTF-16LE with the first byte of an LF. */
static void pass_last_bytes(struct transcoder *transcoder, struct room *room)
{
    struct stream *from = transcoder->from;
    struct wide_form form = transcoder->now.form.form;
    size_t size = stream_held(from) < form.unit ? stream_held(from) : form.unit;
    uint8_t bytes[4] = {0};
    memcpy(bytes, stream_bytes(from), size);
    stream_drop(from, size);
    uint32_t unit = wide_unit(form, bytes);
    if (unit)
        room_use(room, utf8_encode(unit == '\n' || unit == '\r' ? unit : REPLACEMENT_CHARACTER,
                                   room->at));
}

/* The size of the whole lines that read the same in both byte orders. */
static size_t clear_latin(struct sample sample)
{
    size_t size = wide_narrow_prefix(sample.text, sample.size);
    const uint8_t *last = memrchr(sample.text, '\n', size ? size - 1 : 0);
    return last ? (size_t)(last - sample.text) + 1 : 0;
}

static enum flow pass_wide(struct transcoder *transcoder, struct room *room, enum patience patience)
{
    struct stream *from = transcoder->from;
    struct line_form now = transcoder->now.form;
    struct sample held = stream_sample(from, SIZE_MAX);
    if (!transcoder->cleared && !transcoder->now.fixed && held.size >= now.form.unit) {
        if (now.order_in_doubt)
            transcoder->cleared = transcoder->now.plain ? 0 : clear_latin(held);
        transcoder->undecided = now.order_in_doubt ? !transcoder->cleared
                                                   : wide_is_suspect(wide_unit(now.form, held.text),
                                                                     transcoder->starts_line);
        if (transcoder->undecided)
            return FLOW_MORE;
    }
    size_t size =
        now.order_in_doubt && transcoder->cleared < held.size ? transcoder->cleared : held.size;
    size_t taken = wide_convert(now.form, transcoder->now.plain, held.text, size, room);
    stream_drop(from, taken);
    if (taken) {
        transcoder->cleared = now.order_in_doubt ? transcoder->cleared - taken : 0;
        transcoder->starts_line = room->at[-1] == '\n';
        return FLOW_MORE;
    }
    if (!held.whole)
        return hold_more(from, STREAM_GULP, patience);
    if (!held.size)
        return stream_pass_on(&transcoder->stream, from, from->after);
    pass_last_bytes(transcoder, room);
    return FLOW_MORE;
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct transcoder *transcoder = (struct transcoder *)stream;
    struct transcoding *now = &transcoder->now;
    const uint8_t *start = room->at;
    enum flow flow = FLOW_MORE;
    while (flow == FLOW_MORE && room->size >= CONVERT_GRAIN) {
        patience = room->at != start ? WAIT_NEVER : patience;
        if (now->fixed && transcoder->undecided) {
            transcoder->nuls += now->zeros;
            now->zeros = 0;
            transcoder->undecided = false;
        }
        if (transcoder->nuls)
            transcoder->nuls -= room_zero(room, transcoder->nuls);
        else if (transcoder->undecided && !transcoder->cleared)
            flow = decide(transcoder, patience);
        else if (now->form.form.unit > 1)
            flow = pass_wide(transcoder, room, patience);
        else
            flow = pass_bytes(transcoder, room, patience);
    }
    return flow;
}

static uint64_t skip_hole(struct stream *stream)
{
    struct transcoder *transcoder = (struct transcoder *)stream;
    struct transcoding *now = &transcoder->now;
    bool as_it_is = now->form.form.unit == 1 && !now->converter;
    if (!transcoder->cleared && !now->fixed &&
        (transcoder->undecided || (as_it_is && transcoder->starts_line))) {
        transcoder->undecided = true;
        count_zeros(transcoder);
    } else if (!transcoder->cleared && as_it_is) {
        transcoder->nuls += stream_skip_zeros(transcoder->from);
    }
    uint64_t nuls = transcoder->nuls;
    transcoder->nuls = 0;
    return nuls;
}

void transcoder_start(struct transcoder *transcoder, struct stream *from, struct transcoding start)
{
    stream_start(&transcoder->stream, produce, CONVERT_GRAIN);
    transcoder->stream.skip_hole = skip_hole;
    transcoder->from = from;
    transcoder->now = start;
    transcoder->nuls = transcoder->cleared = 0;
    transcoder->undecided = transcoder->starts_line = true;
    transcoder->converted = start.converter || start.form.form.unit > 1;
}

/* `from` can use a buffer on the stack: it has ended, so it is never refilled, and only bytes that
   were taken from it are put back. */
bool transcoder_leaves_binary(struct sample sample, uint64_t zeros)
{
    uint8_t input[2 * SOURCE_FIRST_BLOCK], text[SOURCE_FIRST_BLOCK + 2 * CONVERT_GRAIN];
    struct stream from = {.buffer = input, .capacity = sizeof input, .after = FLOW_END};
    struct room space = {input, sizeof input};
    size_t hole = room_zero(&space, zeros > LINE_FORM_MOST_BACK ? 4 + zeros % 4 : zeros);
    from.end = hole + room_copy(&space, sample.text, sample.size);
    struct transcoder trial = {0};
    transcoder_start(&trial, &from, (struct transcoding){.form.form = {1, false}});
    struct room room = {text, sizeof text};
    while (room.size >= CONVERT_GRAIN && produce(&trial.stream, &room, WAIT_NEVER) == FLOW_MORE)
        continue;
    size_t start = 0;
    while (start < hole && text + start < room.at && !text[start])
        start++;
    size_t size = sizeof text - room.size - start;
    return detect_binary((struct sample){
        text + start, size < SOURCE_FIRST_BLOCK ? size : SOURCE_FIRST_BLOCK, false});
}
