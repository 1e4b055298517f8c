/* What the parts of the -P parser share. They follow PCRE2 10.42 without UCP, in its words where a
   pattern is wrong. Private to src/syntax. */
#ifndef BSGREP_REGEX_SYNTAX_PERL_H
#define BSGREP_REGEX_SYNTAX_PERL_H

#include "regex/syntax/parser.h"

/* The inline options but (?i), which all syntaxes share. */
enum {
    PERL_MULTILINE = 1 << 0,
    PERL_NO_CAPTURE = 1 << 1,
    PERL_DOT_ALL = 1 << 2,
    PERL_SPACED = 1 << 3,
    PERL_SPACED_CLASSES = 1 << 4,
    PERL_UNGREEDY = 1 << 5,
};

struct perl {
    struct parser *parser;
    unsigned options;
    bool quoting;        /* between \Q and \E */
    unsigned looks;      /* look-arounds around the cursor */
    bool refers_forward; /* to a name that the first pass has not yet seen */
};

/* An escape that means the same inside and outside brackets: a set, or else one character. */
struct escaped {
    const struct charset *set;
    uint32_t code;
};

/* Each of these reads from just after the byte at `start`, which opens what it reads. */
const struct expr *perl_read_group(struct perl *perl, size_t start, bool *repeatable);
const struct expr *perl_read_class(struct perl *perl, size_t start);
const struct expr *perl_read_escape(struct perl *perl, size_t start);
bool perl_read_escaped(struct perl *perl, size_t start, struct escaped *escaped);

/* The branches up to a closing parenthesis or the end. With `renumber`, each numbers its groups
   from the same start. */
bool perl_read_branches(struct perl *perl, bool renumber, struct expr_vector *branches);

/* A back-reference by a name that ends in `closer`. */
const struct expr *perl_read_named_reference(struct perl *perl, char closer);

/* Steps over one \Q or \E. */
bool perl_take_quote_mark(struct perl *perl);

/* Whether {n}, {n,} or {n,m} is next. */
bool perl_sees_interval(const struct parser *parser);

const struct expr *perl_look(struct perl *perl, const struct expr *body, bool behind, bool negated);

/* Any character, or any but a newline. */
const struct expr *perl_dot(struct perl *perl, bool all);

void *perl_refuse(struct perl *perl, size_t offset, const char *feature);

#endif
