#include "patterns.h"

#include <criterion/criterion.h>
#include <string.h>

#include "input/line_rules.h"

struct dialect dialect_of(const char *flags)
{
    static const struct wanted_group groups[] = {{.number = 1}, {.number = 2}, {.number = 3}};
    return (struct dialect){
        .syntax = strchr(flags, 'G')   ? SYNTAX_BASIC
                  : strchr(flags, 'F') ? SYNTAX_FIXED
                  : strchr(flags, 'P') ? SYNTAX_PERL
                  : strchr(flags, 'X') ? SYNTAX_AUGMENTED
                                       : SYNTAX_EXTENDED,
        .encoding = strchr(flags, 'C')   ? ENCODING_BYTES
                    : strchr(flags, 'U') ? ENCODING_UTF8_STRICT
                                         : ENCODING_UTF8,
        .edges = &line_edges,
        .ignore_case = strchr(flags, 'i'),
        .whole_words = strchr(flags, 'w'),
        .whole_lines = strchr(flags, 'x'),
        .null_data = strchr(flags, 'z'),
        .gnu_only = strchr(flags, 'g'),
        .extent_matters = strchr(flags, 'o'),
        .wanted_groups = groups,
        .wanted_group_count = strchr(flags, 'r') ? COUNT_OF(groups) : 0,
    };
}

struct pattern pattern_of(const char *text)
{
    return (struct pattern){(const uint8_t *)text, strlen(text)};
}

const struct expr *tree_of(struct arena *arena, const char *flags, const char *pattern)
{
    struct dialect dialect = dialect_of(flags);
    struct parsed parsed = {0};
    struct error error = {0};
    bool done = parse_pattern(arena, parse_cache_new(arena), pattern_of(pattern), &dialect, NULL,
                              &parsed, &error);
    cr_assert(done, "%s %.80s: %s", flags, pattern, error.message);
    return parsed.expr;
}

char *repeated_text(struct arena *arena, const char *piece, size_t count, const char *tail)
{
    size_t size = strlen(piece) * count + strlen(tail);
    char *text = ARENA_NEW(arena, char, BLOCK_PAD + size + BLOCK_PAD) + BLOCK_PAD;
    char *end = text;
    while (count-- > 0)
        end = stpcpy(end, piece);
    stpcpy(end, tail);
    return text;
}

struct backtracker *backtracker_for(struct arena *arena, const char *flags, const char *pattern,
                                    bool shortcuts)
{
    struct dialect dialect = dialect_of(flags);
    struct backtrack_options options = {dialect.encoding, parse_word_characters(arena, &dialect),
                                        dialect.syntax == SYNTAX_PERL, shortcuts,
                                        tuning_default().isa};
    struct backtracker *backtracker =
        backtracker_new(backtrack_compile(arena, tree_of(arena, flags, pattern), &options));
    cr_assert_not_null(backtracker);
    return backtracker;
}

enum backtrack_result find_printed(struct backtracker *backtracker, const char *line, size_t size,
                                   struct span *span, struct error *error)
{
    for (size_t from = span->end; from < size;) {
        enum backtrack_result result = backtracker_next(backtracker, from, span, error);
        if (result != BACKTRACK_FOUND || span->start < span->end)
            return result;
        for (from = span->end + 1; from < size && utf8_continues((uint8_t)line[from]);)
            from++;
    }
    return BACKTRACK_NONE;
}

static void expect_match(const struct match_case *test, bool shortcuts)
{
    struct arena arena = {0};
    struct backtracker *backtracker =
        backtracker_for(&arena, test->flags, test->pattern, shortcuts);
    const char *line = repeated_text(&arena, "", 0, test->line);
    backtracker_start(backtracker, (const uint8_t *)line, strlen(line));
    struct error error;
    cr_expect_eq(backtracker_test(backtracker, &error),
                 test->matches ? BACKTRACK_FOUND : BACKTRACK_NONE, "%s %s on %s", test->flags,
                 test->pattern, line);
    char *found = ARENA_NEW(&arena, char, 2 * strlen(line) + 1);
    char *end = found;
    for (struct span span = {0, 0};
         find_printed(backtracker, line, strlen(line), &span, &error) == BACKTRACK_FOUND;)
        end =
            mempcpy(stpcpy(end, end > found ? "," : ""), line + span.start, span.end - span.start);
    cr_expect_str_eq(found, test->matches ? test->matches : "", "%s %s on %s gave %s", test->flags,
                     test->pattern, line, found);
    backtracker_free(backtracker);
    arena_free(&arena);
}

void expect_matches(const struct match_case *cases, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        expect_match(&cases[i], false);
        expect_match(&cases[i], true);
    }
}

void expect_errors(const struct error_case *cases, size_t count)
{
    for (const struct error_case *test = cases; test < cases + count; test++) {
        struct arena arena = {0};
        struct dialect dialect = dialect_of(test->flags);
        struct parsed parsed;
        struct error error = {0};
        bool done = parse_pattern(&arena, parse_cache_new(&arena), pattern_of(test->pattern),
                                  &dialect, NULL, &parsed, &error);
        cr_expect(!done && strstr(error.message, test->cause) && error.offset == test->offset,
                  "%s %.80s gave \"%s\" at %zu", test->flags, test->pattern, error.message,
                  error.offset);
        arena_free(&arena);
    }
}
