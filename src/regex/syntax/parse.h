/* From the text of a pattern, in any syntax, to its tree. */
#ifndef BSGREP_REGEX_SYNTAX_PARSE_H
#define BSGREP_REGEX_SYNTAX_PARSE_H

#include "base/edges.h"
#include "regex/syntax/expr.h"

enum syntax { SYNTAX_EXTENDED, SYNTAX_BASIC, SYNTAX_FIXED, SYNTAX_PERL, SYNTAX_AUGMENTED };

/* One pattern: lists have been split at their newlines. It may hold NUL bytes. */
struct pattern {
    const uint8_t *text;
    size_t size;
};

/* A group whose text the caller wants: by its name, or if that is empty by its number, from 1. */
struct wanted_group {
    struct pattern name;
    uint32_t number;
};

struct dialect {
    enum syntax syntax;
    enum encoding encoding;
    bool ignore_case, whole_words, whole_lines;
    bool null_data;     /* -z: a line may hold newlines, which (?m) and \Z of -P then look for */
    bool gnu_only;      /* none of our additions to -E and -G, and GNU's words for each complaint */
    bool utf8_in_bytes; /* the patterns are UTF-8, though the encoding is bytes */
    bool extent_matters; /* matches are cut out or replaced, so a lazy repeat is worth a warning */
    const struct wanted_group *wanted_groups;
    size_t wanted_group_count;
    const struct edge_chars *edges; /* or NULL for none */
};

enum warning_kind {
    WARNING_OF_GNU_GREP,
    WARNING_ESCAPE_IN_BRACKETS,
    WARNING_PERL_SYNTAX,
    WARNING_NAMED_GROUP,
};

/* Where warnings go. `warn` may be NULL. A message does not start with "warning: ". */
struct warnings {
    void (*warn)(void *context, enum warning_kind kind, const char *message);
    void *context;
};

/* The numbers of the EXPR_CAPTURE nodes that a wanted group stands for: none if the pattern lacks
   it, and several for a duplicate name, of which the first that took part in the match counts.
   A group that cannot take part, as in (?(DEFINE)...), may have no node. */
struct group_numbers {
    const uint32_t *items;
    size_t count;
};

struct parsed {
    const struct expr *expr; /* with -i, -w and -x applied, and otherwise as written */
    /* The set of the dialect's edge characters that it names, by an escape or as themselves. A
       named class or the inside of a range does not count. */
    unsigned named;
    const struct group_numbers *groups; /* for each of the dialect's wanted groups */
    uint32_t group_count;               /* wanted or not */
};

/* The dialect in which a whole list is to be parsed and matched. Its encoding differs from that of
   `dialect` where all patterns ask for (*UTF), and where under `gnu_only` one has a stray byte,
   which may then match inside a character. */
struct dialect parse_dialect_for(const struct pattern *patterns, size_t count,
                                 struct dialect dialect);

/* What the patterns of one list and one dialect share: parts of their trees, and the advice already
   given. It points into their texts. */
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

/* What parsed.named would be for such a string. */
unsigned parse_named_in(struct pattern string, const struct dialect *dialect);

/* The characters that \b and -w take as SIDE_WORD. */
const struct charset *parse_word_characters(struct arena *arena, const struct dialect *dialect);

#endif
