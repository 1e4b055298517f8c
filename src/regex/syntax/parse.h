/* From the text of a pattern, in any syntax, to its tree. */
#ifndef BSGREP_REGEX_SYNTAX_PARSE_H
#define BSGREP_REGEX_SYNTAX_PARSE_H

#include "regex/syntax/expr.h"

enum syntax { SYNTAX_EXTENDED, SYNTAX_BASIC, SYNTAX_FIXED, SYNTAX_PERL, SYNTAX_AUGMENTED };

/* One pattern: lists have been split at their newlines. It may hold NUL bytes. */
struct pattern {
    const uint8_t *text;
    size_t size;
};

struct dialect {
    enum syntax syntax;
    enum encoding encoding;
    bool ignore_case, whole_words, whole_lines;
    bool null_data; /* -z: a line may hold newlines, which (?m) and \Z of -P then look for */
    bool gnu_only;  /* none of our additions to -E and -G, and GNU's words for each complaint */
};

/* Where warnings go. `warn` may be NULL. A message does not start with "warning: ". */
struct warnings {
    void (*warn)(void *context, const char *message);
    void *context;
};

struct parsed {
    const struct expr *expr; /* with -i, -w and -x applied, and otherwise as written */
    bool spells_cr;          /* names CR as \r, \x0d or the byte itself, not through a class */
};

/* What the patterns of one list and one dialect share: leaves, and the advice already given. */
struct parse_cache;

struct parse_cache *parse_cache_new(struct arena *arena);

/* On failure `error` has the cause and the offset in the pattern. */
bool parse_pattern(struct arena *arena, struct parse_cache *cache, struct pattern pattern,
                   const struct dialect *dialect, const struct warnings *warnings,
                   struct parsed *parsed, struct error *error);

/* Whether `pattern` is no more than a string, found without building a tree, so that lists of
   millions stay cheap. If so, `string` is set to it: the pattern itself, or a copy in `arena` with
   escapes removed. */
bool parse_as_string(struct arena *arena, struct pattern pattern, const struct dialect *dialect,
                     struct pattern *string);

/* The characters that \b and -w take as SIDE_WORD. */
const struct charset *parse_word_characters(struct arena *arena, const struct dialect *dialect);

#endif
