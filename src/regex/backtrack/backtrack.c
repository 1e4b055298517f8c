/* Searches a line by making attempts at the places where a match can start. */
#include "regex/backtrack/backtrack.h"

#include <stdlib.h>
#include <string.h>

#include "regex/backtrack/state.h"

/* The steps that a line may take before the memo starts. */
enum { ALLOWANCE = 1024, ALLOWANCE_PER_BYTE = 32 };

struct backtracker *backtracker_new(const struct backtrack_program *program)
{
    struct backtracker *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->program = program;
    self->kernels = scan_kernels(program->options.isa);
    self->encoding = program->options.encoding;
    self->captures = calloc(program->slot_count, sizeof *self->captures);
    self->groups = calloc(program->slot_count, sizeof *self->groups);
    if (self->captures && self->groups)
        return self;
    backtracker_free(self);
    return NULL;
}

void backtracker_free(struct backtracker *self)
{
    if (!self)
        return;
    memo_clear(&self->memo);
    free(self->stack.items);
    free(self->captures);
    free(self->groups);
    free(self);
}

void backtracker_start(struct backtracker *self, const uint8_t *line, size_t size)
{
    if (self->memoising)
        memo_clear(&self->memo);
    self->line = line;
    self->size = size;
    self->window_start = self->window_end = 0;
    self->match_end = 0;
    self->memoising = false;
    self->failure = FAILURE_NONE;
    self->next_key = self->program->row_limit;
    self->steps_left =
        self->program->options.shortcuts ? ALLOWANCE + ALLOWANCE_PER_BYTE * (int64_t)size : 0;
}

static void fill_window(struct backtracker *self, size_t at)
{
    const struct start_filter *starts = &self->program->starts;
    size_t words = bits_words(self->size - at);
    words = words < WINDOW_WORDS ? words : WINDOW_WORDS;
    memset(self->window, 0xFF, sizeof self->window);
    const struct backtrack_kernels *kernels = backtrack_kernels(self->program->options.isa);
    uint64_t passed[WINDOW_WORDS];
    for (size_t i = 0; i < starts->pair_count; i++)
        kernels->keep_pairs(self->line + at, words, starts->pairs[i], self->window);
    if (starts->repeats_word) {
        self->kernels->mark_test(self->line + at, words, self->program->word->stops, passed);
        kernels->keep_repeated_words(self->line + at, words, passed, self->window);
    }
    for (const struct start_probe *probe = starts->probes;
         probe < starts->probes + starts->probe_count; probe++) {
        self->kernels->mark_test(self->line + at + probe->offset, words, &probe->test, passed);
        for (size_t i = 0; i < words; i++)
            self->window[i] &= passed[i];
    }
    self->window_start = at;
    self->window_end = at + words * 64;
}

/* The first place from `at` on that passes the probes, or else the end of the line. */
static inline size_t next_passing(struct backtracker *self, size_t at)
{
    while (at < self->size) {
        uint64_t passed = 1;
        if (self->program->starts.probe_count + self->program->starts.pair_count > 0) {
            if (at < self->window_start || at >= self->window_end)
                fill_window(self, at);
            size_t offset = at - self->window_start;
            passed = self->window[offset / 64] >> offset % 64;
            at += passed ? bits_lowest(passed) : 64 - offset % 64;
        }
        if (passed && at < self->size) {
            if (starts_character(self, at))
                return at;
            at++;
        }
    }
    return self->size;
}

static void begin_search(struct backtracker *self, size_t from)
{
    /* The memo takes a visited state to have failed, which is untrue of the states on the way to
       the last match. None of them lies past that match's end. Only those at `from` can depend on
       \G. */
    if (self->memoising && from < self->match_end)
        memo_clear(&self->memo);
    else if (self->memoising)
        memo_forget(&self->memo, self->program->row_limit, from);
    self->origin = from;
    self->skip_to = 0;
    self->context = (struct scope_context){NO_PLACE, take_keys(self, self->program->row_limit)};
}

/* The leftmost match from `from` on, which may be empty. */
static inline bool search(struct backtracker *self, size_t from, struct span *span)
{
    const struct start_filter *starts = &self->program->starts;
    begin_search(self, from);
    for (size_t at = from, lead_end = from; at <= self->size && !self->failure;) {
        at = starts->anchored ? at : next_passing(self, at);
        if (starts->lead && at >= lead_end) {
            lead_end = backtrack_scan(self, starts->lead, at);
            if (at < lead_end && lead_end < self->size &&
                !byteset_has(&starts->after_lead, self->line[lead_end])) {
                at = lead_end;
                continue;
            }
        }
        if (backtrack_attempt(self, at)) {
            *span = self->best;
            self->match_end = span->end;
            return true;
        }
        if (starts->anchored)
            break;
        size_t next = !starts->run                  ? at
                      : starts->run == starts->lead ? lead_end
                                                    : backtrack_scan(self, starts->run, at);
        at = next > at ? next : at + 1;
        at = self->skip_to > at ? self->skip_to : at;
    }
    return false;
}

static enum backtrack_result no_match(const struct backtracker *self, struct error *error)
{
    if (self->failure == FAILURE_NONE)
        return BACKTRACK_NONE;
    if (self->failure == FAILURE_MEMORY)
        error_no_memory(error);
    else if (self->failure == FAILURE_ENDLESS)
        error_set(error, "a group in the pattern calls itself without end on this line");
    else
        error_set(error, "the pattern went past its budget of %s for backtracking on this line",
                  self->failure == FAILURE_STEPS ? "steps" : "memory");
    return BACKTRACK_FAILED;
}

enum backtrack_result backtracker_test(struct backtracker *self, struct error *error)
{
    struct span span;
    self->wants_longest = false;
    if (!search(self, 0, &span))
        return no_match(self, error);
    self->match_end = NO_PLACE; /* it may have stopped short of the longest */
    return BACKTRACK_FOUND;
}

enum backtrack_result backtracker_next(struct backtracker *self, size_t from, struct span *span,
                                       struct error *error)
{
    self->wants_longest = !self->program->options.perl;
    return search(self, from, span) ? BACKTRACK_FOUND : no_match(self, error);
}

struct span backtracker_group(const struct backtracker *self, uint32_t group)
{
    uint32_t slot = group < self->program->group_count ? self->program->slots[group] : 0;
    return slot ? self->groups[slot] : (struct span){NO_PLACE, NO_PLACE};
}
