/* A list of plain strings, with -i, -w and -x, by a dictionary and no automaton. */
#include <stdlib.h>
#include <string.h>

#include "regex/match/part.h"
#include "regex/prefilter/dictionary.h"
#include "regex/select/packed_lines.h"
#include "regex/select/respell.h"
#include "regex/syntax/fold.h"

struct string_part {
    struct part part;
    const struct dictionary *dictionary;
    const size_t *indexes;
    struct speller speller;
    unsigned at_start, at_end; /* the contexts that -w or -x ask for */
    bool perl; /* of the matches at one place, the first in the list wins, not the longest */
};

/* The best match that begins at one place. */
struct best_string {
    uint32_t size, string;
};

struct string_state {
    struct respelling respelling;
    struct packed_lines unmatched;
    bitmap ends, starts;
    VECTOR(struct best_string) choices; /* by offset, for each bit of `starts` */
};

/* One scan of a block. Its results go to the one of these four that is set. */
struct string_search {
    uint64_t *marks;
    hit_list *hits;
    uint64_t *starts;
    const struct line_window *window;
    struct span tiers; /* those to scan; all if it is empty */

    const struct string_part *part;
    struct string_state *state;
    struct match_context *context;
    struct block block, respelt;
    bool matched, failed;
};

static size_t note_hits(struct string_search *search, size_t line_end, uint32_t string)
{
    const struct string_part *part = search->part;
    for (; string != DICTIONARY_NO_STRING; string = dictionary_next_twin(part->dictionary, string))
        if (!VECTOR_PUSH(search->hits, (struct hit){line_end, part->indexes[string]})) {
            search->failed = true;
            return SIZE_MAX;
        }
    return 0;
}

static void note_start(struct string_search *search, struct span span, uint32_t string)
{
    struct best_string found = {(uint32_t)(span.end - span.start), string};
    struct best_string *best = &search->state->choices.items[span.start];
    if (!bits_test(search->starts, span.start) ||
        (search->part->perl ? found.string < best->string : found.size > best->size))
        *best = found;
    bits_set(search->starts, span.start);
}

static size_t visit(void *closure, struct span found, uint32_t string)
{
    struct string_search *search = closure;
    const struct respelling *respelling = &search->state->respelling;
    struct span span = found;
    if (respelling->shifts.count)
        span = (struct span){respelling_origin(respelling, found.start),
                             respelling_origin(respelling, found.end)};
    const struct string_part *part = search->part;
    if (!holds_at(&part->part.rules, part->at_start, search->block, span.start) ||
        !holds_at(&part->part.rules, part->at_end, search->block, span.end))
        return 0;
    if (search->starts) {
        note_start(search, span, string);
        return 0;
    }
    if (search->window) { /* a match at a cut is left to the window that sees both sides */
        search->matched = (search->window->first || span.start) &&
                          (search->window->last || span.end + 2 < search->block.size);
        return search->matched ? SIZE_MAX : 0;
    }
    size_t end = context_line(search->context, search->respelt, found.end).end;
    size_t line_end = respelling->shifts.count ? respelling_origin(respelling, end) : end;
    if (search->hits)
        return note_hits(search, line_end, string);
    bits_set(search->marks, line_end);
    return end;
}

static bool run(const struct part_job *job, struct block block, struct string_search *search)
{
    struct match_context *context = job->context;
    search->part = (const struct string_part *)job->part;
    search->state = job->state;
    search->context = context;
    search->block = search->respelt = block;
    if (!respell_block(&search->part->speller, &search->state->respelling, context,
                       &search->respelt))
        return false;
    context->stats.used |= METHOD_DICTIONARY;
    tuning_note(&context->plan->options.tuning, FAST_DICTIONARY);
    const struct dictionary *dictionary = search->part->dictionary;
    size_t end = search->tiers.end ? search->tiers.end : dictionary_tiers(dictionary);
    for (size_t tier = search->tiers.start; tier < end; tier++)
        if (!dictionary_scan_tier(dictionary, tier, context->plan->options.tuning.isa,
                                  search->respelt, visit, search))
            break;
    return context_got(context, !search->failed);
}

/* Scans for the short strings first. If they select a third of the lines, the long strings are
   sought only in the other lines. */
static bool mark_by_tiers(const struct part_job *job, struct block block, uint64_t *marks)
{
    struct string_state *state = job->state;
    struct match_context *context = job->context;
    const struct string_part *part = (const struct string_part *)job->part;
    size_t tiers = dictionary_tiers(part->dictionary);
    bool at_once = tiers == 1 || (part->speller.has_high && part->speller.caseless);
    size_t first = at_once ? tiers : tiers / 2;
    if (!run(job, block, &(struct string_search){.marks = marks, .tiers = {0, first}}))
        return false;
    if (first == tiers)
        return true;
    if (!context_got(context, bitmap_reserve(&state->ends, block.size)))
        return false;
    uint64_t *ends = state->ends.items;
    context->scan->mark_byte(block.text, block.size, job->part->rules.terminator, ends);
    struct string_search rest = {.marks = marks, .tiers = {first, tiers}};
    if (3 * context->scan->count_bits(marks, block.size) <
        context->scan->count_bits(ends, block.size))
        return run(job, block, &rest);
    context->scan->flip_bits(ends, marks, block.size);
    bool done = packed_lines_fill(&state->unmatched, context, block, ends);
    rest.marks = state->unmatched.marks;
    if (!done || (state->unmatched.block.size && !run(job, state->unmatched.block, &rest)))
        return false;
    packed_lines_return_marks(&state->unmatched, true, marks);
    return true;
}

static bool mark(const struct part_job *job, struct block block, uint64_t *marks)
{
    if (!mark_by_tiers(job, block, marks))
        return false;
    context_count_filtered(job->context, block, marks);
    return true;
}

static bool which(const struct part_job *job, struct block block, hit_list *hits)
{
    return run(job, block, &(struct string_search){.hits = hits});
}

static bool feed(const struct part_job *job, struct line_window window, bool *matched)
{
    struct string_search search = {.window = &window};
    bool done = run(job, window.block, &search);
    *matched |= search.matched;
    return done;
}

static bool prepare_spans(const struct part_job *job, struct block block)
{
    struct string_state *state = job->state;
    uint64_t *starts = context_bitmap(job->context, &state->starts, block.size);
    return starts && context_got(job->context, VECTOR_RESERVE(&state->choices, block.size)) &&
           run(job, block, &(struct string_search){.starts = starts});
}

static bool next_spans(const struct part_job *job, struct span_search *search)
{
    const struct string_state *state = job->state;
    for (size_t at = search->from; search->count < search->room;) {
        size_t start = bits_next(state->starts.items, at, search->line.end);
        if (start >= search->line.end)
            break;
        struct best_string choice = state->choices.items[start];
        at = start + choice.size;
        search->pattern = ((const struct string_part *)job->part)->indexes[choice.string];
        search->spans[search->count++] = (struct span){start, at};
    }
    return true;
}

static void close_state(void *opaque)
{
    struct string_state *state = opaque;
    respelling_close(&state->respelling);
    packed_lines_close(&state->unmatched);
    free(state->ends.items);
    free(state->starts.items);
    free(state->choices.items);
}

static void explain(const struct part *part, const struct match_plan *plan, FILE *out)
{
    fprintf(out, "lines%s, for %zu plain string%s: a hashed dictionary, which needs no automaton\n",
            plan->options.wants_spans ? " and spans" : "", part->count,
            part->count == 1 ? "" : "s");
}

bool string_part_takes(struct pattern string, const struct match_options *options)
{
    const struct dialect *dialect = &options->dialect;
    /* In a Turkish locale, I and i are not the two cases of one letter. */
    bool odd_case = dialect->ignore_case && dialect->encoding == ENCODING_BYTES &&
                    fold_char(ENCODING_BYTES, 'I') != fold_char(ENCODING_BYTES, 'i');
    return string.size && string.size <= UINT32_MAX / UTF8_LONGEST && !odd_case &&
           !memchr(string.text, options->terminator, string.size) &&
           !(options->crlf && memchr(string.text, '\r', string.size)) &&
           (dialect->encoding != ENCODING_UTF8_STRICT ||
            utf8_valid_prefix(string.text, string.size) == string.size);
}

/* The bytes that may stand beside a match of -w or -x. */
static struct byteset fence_of(const struct string_part *self)
{
    const struct text_rules *rules = &self->part.rules;
    struct byteset fence = {0};
    byteset_add(&fence, rules->terminator);
    byteset_add(&fence, '\r');
    if (self->at_start == CONTEXTS_LINE_START)
        return fence;
    for (uint32_t byte = 0; byte < 256; byte++)
        if (byte >= 0x80 || !charset_has(rules->word, byte))
            byteset_add(&fence, (uint8_t)byte);
    const struct charset *lookalikes = self->speller.lookalikes;
    for (size_t i = 0; i < lookalikes->count; i++)
        for (uint32_t code = lookalikes->ranges[i].first; code <= lookalikes->ranges[i].last;
             code++)
            if (!charset_has(rules->word, code))
                byteset_add(&fence, (uint8_t)fold_char(rules->encoding, code));
    return fence;
}

const struct part *string_part_build(struct match_plan *plan, struct members strings,
                                     const struct text_rules *rules)
{
    static const struct part_kind kind = {.state_size = sizeof(struct string_state),
                                          .close = close_state,
                                          .explain = explain,
                                          .mark = mark,
                                          .which = which,
                                          .feed = feed,
                                          .prepare_spans = prepare_spans,
                                          .next_spans = next_spans};
    const struct dialect *dialect = &plan->options.dialect;
    struct string_part *self = ARENA_NEW(plan->arena, struct string_part, 1);
    *self = (struct string_part){.part = {&kind, *rules, strings.count, 0, 0},
                                 .indexes = strings.indexes,
                                 .speller = speller_make(plan->arena, dialect),
                                 .at_start = CONTEXTS_ALL,
                                 .at_end = CONTEXTS_ALL,
                                 .perl = dialect->syntax == SYNTAX_PERL};
    if (dialect->whole_lines || dialect->whole_words) {
        self->at_start = dialect->whole_lines ? CONTEXTS_LINE_START : CONTEXTS_NOT_AFTER_WORD;
        self->at_end = dialect->whole_lines ? CONTEXTS_LINE_END : CONTEXTS_NOT_BEFORE_WORD;
    }
    for (size_t i = 0; i < strings.count; i++) {
        strings.strings[i] = speller_add(&self->speller, plan->arena, strings.strings[i]);
        size_t overlap = (strings.strings[i].size + 4) * UTF8_LONGEST;
        self->part.overlap = overlap > self->part.overlap ? overlap : self->part.overlap;
    }
    struct byteset fence = fence_of(self);
    self->dictionary = dictionary_build(
        plan->arena, strings.strings, strings.count,
        &(struct dictionary_options){.tuning = &plan->options.tuning,
                                     .caseless = dialect->ignore_case,
                                     .fence = self->at_start != CONTEXTS_ALL ? &fence : NULL});
    return &self->part;
}
