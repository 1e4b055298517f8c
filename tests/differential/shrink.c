/* Each step changes the case in place, and undoes the change if the failure goes away. */
#include <string.h>

#include "base/clock.h"
#include "check.h"

enum { SHRINK_MILLISECONDS = 15000 };

struct shrinker {
    struct trial *trial;
    bool (*fails)(const struct trial *trial);
    uint64_t deadline;
    bool progress;
};

static bool out_of_time(const struct shrinker *shrinker)
{
    return clock_milliseconds() > shrinker->deadline;
}

/* Another grep would fail on a broken character for a reason of its own, and PCRE2 cannot be shown
   one that is in no class. */
static bool is_fair(const struct trial *trial)
{
    bool needs_valid = trial->scope->foreign || (trial->dialect.syntax == SYNTAX_PERL &&
                                                 trial->dialect.encoding == ENCODING_UTF8_STRICT);
    for (size_t i = 0; needs_valid && i < trial->line_count; i++)
        if (utf8_valid_prefix(trial->lines[i].text, trial->lines[i].size) < trial->lines[i].size)
            return false;
    return true;
}

static bool still_fails(struct shrinker *shrinker)
{
    bool failed =
        !out_of_time(shrinker) && is_fair(shrinker->trial) && shrinker->fails(shrinker->trial);
    shrinker->progress |= failed;
    return failed;
}

#define TRY(shrinker, place, value)                                                                \
    do {                                                                                           \
        __typeof__(place) before_ = (place);                                                       \
        (place) = (value);                                                                         \
        if ((place) != before_ && !still_fails(shrinker))                                          \
            (place) = before_;                                                                     \
    } while (0)

/* Removes runs of items, from half of them down to one at a time, and leaves at least `least`. */
static void thin_out(struct shrinker *shrinker, void *array, size_t *count, size_t item_size,
                     size_t least)
{
    uint8_t *items = array;
    for (size_t run = (*count + 1) / 2; run > 0 && !out_of_time(shrinker); run /= 2) {
        uint8_t *removed = allocate(run, item_size);
        for (size_t at = 0;
             at + run <= *count && *count - run >= least && !out_of_time(shrinker);) {
            uint8_t *gap = items + at * item_size;
            size_t rest = (*count - at - run) * item_size;
            memcpy(removed, gap, run * item_size);
            memmove(gap, gap + run * item_size, rest);
            *count -= run;
            if (still_fails(shrinker))
                continue;
            memmove(gap + run * item_size, gap, rest);
            memcpy(gap, removed, run * item_size);
            *count += run;
            at += run;
        }
        free(removed);
    }
}

static void shrink_setup(struct shrinker *shrinker)
{
    struct setup *setup = &shrinker->trial->setups[0];
    TRY(shrinker, setup->sparsity, 1);
    TRY(shrinker, setup->blocks, 1);
    for (enum question question = ASK_KINDS; question-- > 0;)
        if (setup->questions != 1U << question)
            TRY(shrinker, setup->questions, setup->questions & ~(1U << question));
    TRY(shrinker, setup->questions, 1U << ASK_LINES);
    TRY(shrinker, setup->wants_empty, false);
    TRY(shrinker, setup->groups, ~0U);
    TRY(shrinker, setup->litter, false);
    TRY(shrinker, setup->hides_ascii, false);
    TRY(shrinker, setup->piped, setup->by_command);
    if (shrinker->trial->scope->foreign)
        return;
    TRY(shrinker, setup->threads, 1);
    TRY(shrinker, setup->tuning.buffer_size, 0);
    TRY(shrinker, setup->engine, ENGINE_AUTO);
    TRY(shrinker, setup->cache_size, 0);
    TRY(shrinker, setup->tuning.isa, ISA_PORTABLE);
}

/* The fast paths that stay on are the ones to suspect. If none does, none need be named. */
static void isolate_fast_paths(struct shrinker *shrinker)
{
    struct tuning *tuning = &shrinker->trial->setups[0].tuning;
    for (unsigned path = 1; path & FAST_ALL; path <<= 1)
        TRY(shrinker, tuning->off, tuning->off | path);
    for (enum choice choice = 0; choice < CHOICE_COUNT; choice++)
        TRY(shrinker, tuning->fixed[choice], 0);
    TRY(shrinker, tuning->eager, false);
    if (tuning->off == FAST_ALL)
        TRY(shrinker, tuning->off, 0);
}

static bool try_replacing(struct shrinker *shrinker, struct node *node, struct node replacement)
{
    struct node before = *node;
    *node = replacement;
    if (still_fails(shrinker))
        return true;
    *node = before;
    return false;
}

static void shrink_node(struct shrinker *shrinker, struct node *node)
{
    for (size_t i = 0; i < node->count && node->count <= 4;)
        i = try_replacing(shrinker, node, *node->children[i]) ? 0 : i + 1;
    thin_out(shrinker, (void *)node->children, &node->count, sizeof(struct node *), 1);
    thin_out(shrinker, node->items, &node->item_count, sizeof *node->items, 1);
    if (node->kind == NODE_REPEAT) {
        TRY(shrinker, node->text, NULL);
        TRY(shrinker, node->min, node->min / 2);
        if (node->max != UNBOUNDED)
            TRY(shrinker, node->max, node->min + (node->max - node->min) / 2);
    }
    if (node->kind == NODE_CLASS || node->kind == NODE_BRACKETS)
        try_replacing(shrinker, node, (struct node){.kind = NODE_ANY});
    TRY(shrinker, node->style, 0);
    for (size_t i = 0; i < node->count; i++)
        shrink_node(shrinker, node->children[i]);
}

static void shrink_lines(struct shrinker *shrinker)
{
    struct trial *trial = shrinker->trial;
    for (size_t line = 0; line < trial->line_count; line++)
        for (size_t i = 0; i < trial->order_count; i++)
            if (trial->order[i] == line) {
                thin_out(shrinker, trial->lines[line].text, &trial->lines[line].size, 1, 0);
                break;
            }
}

void shrink(struct trial *trial, bool (*fails)(const struct trial *trial))
{
    struct shrinker shrinker = {trial, fails, clock_milliseconds() + SHRINK_MILLISECONDS, true};
    while (shrinker.progress) {
        shrinker.progress = false;
        shrink_setup(&shrinker);
        thin_out(&shrinker, trial->order, &trial->order_count, sizeof *trial->order, 1);
        thin_out(&shrinker, trial->trees, &trial->tree_count, sizeof *trial->trees, 1);
        TRY(&shrinker, trial->keeps_edges, false);
        TRY(&shrinker, trial->dialect.ignore_case, false);
        TRY(&shrinker, trial->dialect.whole_words, false);
        TRY(&shrinker, trial->dialect.whole_lines, false);
        for (size_t i = 0; i < trial->tree_count; i++) {
            TRY(&shrinker, trial->trees[i].caseless, false);
            TRY(&shrinker, trial->trees[i].duplicate_names, false);
            TRY(&shrinker, trial->trees[i].start_option, NULL);
            shrink_node(&shrinker, trial->trees[i].root);
        }
        shrink_lines(&shrinker);
    }
    shrinker.deadline += SHRINK_MILLISECONDS;
    if (!trial->scope->foreign)
        isolate_fast_paths(&shrinker);
}
