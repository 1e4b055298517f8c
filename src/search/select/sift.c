#include "search/select/sift.h"

#include "base/os/strings.h"
#include "input/batch/batch.h"

enum {
    /* Beyond either of these, it is faster to copy all of a window. */
    MOST_PLACES = 128,
    MOST_CONTEXT = 512, /* lines */
    MOST_FAILURES = 32,
};

/* A window while it is sifted. Since `text` may change, no search of it relies on a terminator. */
struct sifting {
    struct selector *selector;
    const struct filling *filling;
    bool only_ascii;
    const uint8_t *text;
    size_t size;
    uint64_t offset;      /* of `text` in the input */
    const uint64_t *ends; /* of its lines, if they are counted */
    size_t done;          /* the lines before this are copied or left out */
};

/* The start of the line that is `count` lines after the one that holds `at`. */
static size_t step_forth(const struct sifting *sifting, size_t at, uint64_t count)
{
    uint8_t terminator = sifting->filling->reader->options->terminator;
    for (; count && at < sifting->size; count--) {
        const uint8_t *end = memchr(sifting->text + at, terminator, sifting->size - at);
        at = end ? (size_t)(end - sifting->text) + 1 : sifting->size;
    }
    return at;
}

/* The start of the line that is `count` lines before the one that holds `at`, or `done`. */
static size_t step_back(const struct sifting *sifting, size_t at, uint64_t count)
{
    const struct reader_options *options = sifting->filling->reader->options;
    for (at++, count++; count && at > sifting->done; count--)
        at = options->scan->line_start(sifting->text, at - 1, options->terminator);
    return at > sifting->done ? at : sifting->done;
}

/* Copies the lines from `start` up to `end`. False if they are no longer whole lines. */
static bool copy_lines(struct sifting *sifting, size_t start, size_t end)
{
    const struct reader_options *options = sifting->filling->reader->options;
    struct lines *lines = &sifting->filling->batch->lines;
    if (end <= start)
        return true;
    if (start > sifting->done) {
        size_t count = sifting->ends
                           ? options->scan->count_bits_between(sifting->ends, sifting->done, start)
                           : 1;
        memset(lines->text + lines->size, options->terminator, count);
        lines->size += count;
        if (!lines_add_gap(lines, lines->size, sifting->offset + start))
            return false;
    }
    uint8_t *to = lines->text + lines->size - 1;
    memcpy(to, sifting->text + start - 1, end - start + 1);
    lines->size += end - start;
    sifting->done = end;
    return to[0] == options->terminator && to[end - start] == options->terminator;
}

/* The first and last lines may be context for a match in another window. */
static bool copy_candidates(struct sifting *sifting, const struct candidates *candidates,
                            uint64_t before, uint64_t after)
{
    if (!copy_lines(sifting, 0, step_forth(sifting, 0, after)))
        return false;
    for (size_t i = 0; i < candidates->count; i++) {
        size_t at = candidates->places[i];
        if (!copy_lines(sifting, step_back(sifting, at, before),
                        step_forth(sifting, at, after + 1)))
            return false;
    }
    return copy_lines(sifting, step_back(sifting, sifting->size - 1, before), sifting->size);
}

/* Moves both ends of the window back to a line's start. False if a long line crosses either, or if
   what follows the lines has a NUL. */
static bool find_whole_lines(struct sifting *sifting)
{
    size_t reach = long_lines_least_size(sifting->filling);
    uint8_t terminator = sifting->filling->reader->options->terminator;
    const uint8_t *end = sifting->text + sifting->size;
    const uint8_t *first = memrchr(sifting->text - reach, terminator, reach);
    const uint8_t *last = memrchr(end - reach, terminator, reach);
    if (!first || !last || memchr(last, 0, (size_t)(end - last) + SOURCE_NUL_REACH))
        return false;
    sifting->offset -= (size_t)(sifting->text - (first + 1));
    sifting->text = first + 1;
    sifting->size = (size_t)(last - first);
    return true;
}

/* The flags come from the copy, since the file may have changed after the prescan. */
static bool check_copy(const struct reader *reader, struct lines *lines)
{
    const struct scan_kernels *scan = reader->options->scan;
    struct text_flags flags = scan->text_flags(lines->text, lines->size);
    lines->ascii = flags.ascii;
    return !flags.has_nul && (!flags.may_have_mark ||
                              scan->find_pair(lines->text, lines->size, UTF8_BOM) == lines->size);
}

static bool sift(void *context)
{
    struct sifting *sifting = context;
    const struct search_options *options = sifting->selector->options;
    const struct reader *reader = sifting->filling->reader;
    struct batch *batch = sifting->filling->batch;
    uint64_t before = search_needs(options, NEED_CONTEXT) ? options->before : 0;
    uint64_t after = search_needs(options, NEED_CONTEXT) ? options->after : 0;
    if (before >= MOST_CONTEXT || after >= MOST_CONTEXT || !find_whole_lines(sifting))
        return false;
    size_t places[MOST_PLACES];
    size_t room = MOST_CONTEXT / (size_t)(before + 1 + after);
    struct candidates candidates = {places, .room = room < MOST_PLACES ? room : MOST_PLACES};
    struct first_pass pass = {sifting->text, sifting->size, .candidates = &candidates};
    struct text_flags flags;
    if (!selector_prescan(sifting->selector, &pass, &flags) || flags.has_nul ||
        (sifting->only_ascii && !flags.ascii))
        return false;
    sifting->ends = pass.ends;
    return batch_begin(reader, batch, sifting->offset, sifting->size) &&
           copy_candidates(sifting, &candidates, before, after) &&
           check_copy(reader, &batch->lines);
}

bool sift_window(struct sifter *sifter, struct selector *selector, const struct filling *filling,
                 uint64_t index, bool only_ascii)
{
    const struct reader *reader = filling->reader;
    uint64_t start = index * reader->window;
    size_t reach = long_lines_least_size(filling);
    if (!search_may(selector->options, SHORTCUT_SIFT) || start < reader->origin + reach ||
        reader->options->max_line_size < reach + reader->window)
        return false;
    if (sifter->rest && !reader->options->tuning.eager) {
        sifter->rest--;
        return false;
    }
    const uint8_t *bytes = mapping_bytes(reader->mapping, reader->start + start - reach,
                                         reach + reader->window + SOURCE_NUL_REACH);
    if (!bytes)
        return false;
    struct sifting sifting = {selector,      filling,        only_ascii,
                              bytes + reach, reader->window, .offset = start};
    bool sifted = mapping_guard(sift, &sifting);
    sifter->failures = sifted ? 0 : sifter->failures + (sifter->failures < MOST_FAILURES);
    sifter->rest = sifter->failures * sifter->failures / 16;
    selector->few_match = sifted || (selector->few_match && !sifter->rest);
    if (sifted) {
        filling->batch->whole = filling->batch->lines.size;
        filling->batch->end = start + reader->window;
        tuning_note(&reader->options->tuning, FAST_SIFT);
    }
    return sifted;
}
