/* The body of the libFuzzer targets for the parsers. An input is a byte of options, a pattern, and
   after a newline a line to search. A pattern that parses is also rewritten and run, and all the
   ways of running it must agree. */
#ifndef BSGREP_FUZZ_PATTERN_TARGET_H
#define BSGREP_FUZZ_PATTERN_TARGET_H

#include <stdlib.h>
#include <string.h>

#include "regex/backtrack/backtrack.h"
#include "regex/syntax/parse.h"
#include "regex/syntax/rewrite.h"

/* Small enough that a search takes far less than the backtracker's budget. */
enum { LONGEST_LINE = 24, MOST_RUN_SYMBOLS = 300 };

struct trial {
    struct arena arena;
    struct dialect dialect;
    struct pattern pattern;
    uint8_t padded[BLOCK_PAD + LONGEST_LINE + BLOCK_PAD];
    size_t size;
};

struct answer {
    bool failed, selected;
    uint32_t starts, ends; /* a bit for each end of each span */
    uint64_t groups;       /* a hash of what group 1 captured */
};

static void require(bool holds)
{
    if (!holds)
        abort();
}

static struct answer search(struct trial *trial, const struct expr *expr, bool perl, bool shortcuts)
{
    struct backtrack_options options = {trial->dialect.encoding,
                                        parse_word_characters(&trial->arena, &trial->dialect), perl,
                                        shortcuts, ISA_PORTABLE};
    struct backtracker *backtracker =
        backtracker_new(backtrack_compile(&trial->arena, expr, &options));
    require(backtracker);
    backtracker_start(backtracker, trial->padded + BLOCK_PAD, trial->size);
    struct error error;
    enum backtrack_result result = backtracker_test(backtracker, &error);
    struct answer answer = {.selected = result == BACKTRACK_FOUND};
    const uint8_t *line = trial->padded + BLOCK_PAD;
    for (size_t from = 0; result == BACKTRACK_FOUND && from < trial->size;) {
        struct span span;
        result = backtracker_next(backtracker, from, &span, &error);
        if (result != BACKTRACK_FOUND)
            break;
        require(from <= span.start && span.start <= span.end && span.end <= trial->size);
        answer.starts |= 1U << span.start;
        answer.ends |= 1U << span.end;
        struct span group = backtracker_group(backtracker, 1);
        answer.groups = (answer.groups * 31 + group.start) * 31 + group.end;
        from = span.end;
        if (span.start == span.end && from < trial->size)
            from += text_decode(options.encoding, line + from, line + trial->size).size;
    }
    answer.failed = result == BACKTRACK_FAILED;
    backtracker_free(backtracker);
    return answer;
}

static bool agree(struct answer a, struct answer b)
{
    return a.failed || b.failed ||
           (a.selected == b.selected && a.starts == b.starts && a.ends == b.ends &&
            a.groups == b.groups);
}

static void check_tree(struct trial *trial, const struct expr *expr)
{
    struct arena *arena = &trial->arena;
    bool exact;
    const struct expr *relaxed = rewrite_relaxed(arena, expr, &exact);
    const struct expr *simplified = rewrite_simplified(arena, relaxed);
    const struct expr *trimmed = rewrite_trimmed(arena, relaxed, trial->dialect.encoding, '\n');
    require(!relaxed->needs);
    require(expr_equal(relaxed, rewrite_reversed(arena, rewrite_reversed(arena, relaxed))));
    if (expr->symbols > MOST_RUN_SYMBOLS || relaxed->symbols > MOST_RUN_SYMBOLS)
        return;

    struct answer loose = search(trial, relaxed, false, false);
    require(!loose.failed);
    require(agree(loose, search(trial, simplified, false, true)));
    if (!memchr(trial->padded + BLOCK_PAD, '\n', trial->size))
        require(loose.selected == search(trial, trimmed, true, true).selected);
    if (expr->needs & NEEDS_DERIVATIVES)
        return;
    bool perl = trial->dialect.syntax == SYNTAX_PERL;
    struct answer strict = search(trial, expr, perl, false);
    require(agree(strict, search(trial, expr, perl, true)));
    require(strict.failed || strict.selected == loose.selected || (loose.selected && !exact));
}

static void check_warning(void *context, enum warning_kind kind, const char *message)
{
    (void)context;
    (void)kind;
    require(strlen(message) > 0);
}

static bool check_pattern(void *context)
{
    struct trial *trial = context;
    trial->dialect = parse_dialect_for(&trial->pattern, 1, trial->dialect);
    struct pattern string;
    bool is_string = parse_as_string(&trial->arena, trial->pattern, &trial->dialect, &string);
    struct parsed parsed;
    struct error error;
    if (!parse_pattern(&trial->arena, parse_cache_new(&trial->arena), trial->pattern,
                       &trial->dialect, &(struct warnings){check_warning, NULL}, &parsed, &error)) {
        require(!is_string && error.message[0] && error.offset <= trial->pattern.size);
        return true;
    }
    if (is_string) {
        struct dialect fixed = trial->dialect;
        fixed.syntax = SYNTAX_FIXED;
        struct parsed same;
        require(parse_pattern(&trial->arena, parse_cache_new(&trial->arena), string, &fixed, NULL,
                              &same, &error));
        require(expr_equal(parsed.expr, same.expr));
    }
    check_tree(trial, parsed.expr);
    return true;
}

static void fuzz_pattern(enum syntax syntax, const uint8_t *data, size_t size)
{
    if (size-- == 0)
        return;
    unsigned options = *data++;
    struct trial trial = {.dialect = {.syntax = syntax,
                                      .encoding = (enum encoding)((options & 3) % 3),
                                      .ignore_case = options & 4,
                                      .whole_words = options & 8,
                                      .whole_lines = options & 16,
                                      .null_data = options & 32,
                                      .gnu_only = options & 64,
                                      .extent_matters = true,
                                      .wanted_groups = &(struct wanted_group){.number = 1},
                                      .wanted_group_count = options >> 7}};
    const uint8_t *newline = memchr(data, '\n', size);
    trial.pattern.size = newline ? (size_t)(newline - data) : size;
    if (newline) {
        trial.size = size - trial.pattern.size - 1;
        trial.size = trial.size < LONGEST_LINE ? trial.size : LONGEST_LINE;
        memcpy(trial.padded + BLOCK_PAD, newline + 1, trial.size);
    }
    /* A copy of its own, so that reading past the pattern is caught. */
    uint8_t *text = malloc(trial.pattern.size ? trial.pattern.size : 1);
    require(text);
    trial.pattern.text = memcpy(text, data, trial.pattern.size);
    struct error error;
    require(arena_try(&trial.arena, check_pattern, &trial, &error));
    arena_free(&trial.arena);
    free(text);
}

#endif
