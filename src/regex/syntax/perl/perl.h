/* What the parts of the -P parser share. They follow PCRE2 10.42, in its words where a
   pattern is wrong. Private to this directory. */
#ifndef BSGREP_REGEX_SYNTAX_PERL_PERL_H
#define BSGREP_REGEX_SYNTAX_PERL_PERL_H

#include "regex/syntax/parser.h"

/* The inline options but (?i), which all syntaxes share. */
enum {
    PERL_MULTILINE = 1 << 0,
    PERL_NO_CAPTURE = 1 << 1,
    PERL_DOT_ALL = 1 << 2,
    PERL_SPACED = 1 << 3,
    PERL_SPACED_CLASSES = 1 << 4,
    PERL_UNGREEDY = 1 << 5,
    PERL_DUPLICATE_NAMES = 1 << 6,
};

/* The options that only the start of a pattern can set. */
enum {
    START_UTF = 1 << 0,
    START_UCP = 1 << 1,
    START_NOT_EMPTY = 1 << 2,
    START_NOT_EMPTY_AT_ORIGIN = 1 << 3,
    START_AT_EVERY_PLACE = 1 << 4,
    START_BREAKS_ARE_CR_OR_LF = 1 << 5,
    /* What `.`, \N, \Z and (?m) take as a newline. */
    NEWLINE_LF = 1 << 6,
    NEWLINE_CR = 1 << 7,
    NEWLINE_CRLF = 1 << 8,
    NEWLINE_NUL = 1 << 9,
    NEWLINE_VERTICAL = 1 << 10,
    NEWLINE_ALL = NEWLINE_LF | NEWLINE_CR | NEWLINE_CRLF | NEWLINE_NUL | NEWLINE_VERTICAL,
};

struct perl {
    struct parser *parser;
    unsigned options;
    bool quoting;    /* between \Q and \E */
    unsigned looks;  /* look-arounds around the cursor */
    size_t look_end; /* the offset after the last one */
};

/* One branch of a look-behind. */
struct look_behind {
    const struct expr *branch;
    size_t offset;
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

const struct expr *perl_read_look(struct perl *perl, size_t start);

/* From just after `(?(`, and from just after `(*`. */
const struct expr *perl_read_conditional(struct perl *perl, size_t start);
const struct expr *perl_read_verb(struct parser *parser, size_t start, bool *repeatable);

/* Appends the branches up to a closing parenthesis or the end. With `renumber`, each numbers its
   groups from the same start. */
bool perl_read_branches(struct perl *perl, bool renumber);

/* The same for the inside of a group, and steps over its closing parenthesis. */
bool perl_read_branches_to_close(struct perl *perl, size_t start, bool renumber);

bool perl_check_look_behind(struct parser *parser, struct look_behind look);

/* A name that ends in `closer`. */
bool perl_read_name(struct parser *parser, char closer, struct pattern *name);

/* Steps over N, +N or -N, if one is next. */
bool perl_take_group_number(struct parser *parser, int64_t *group);

/* A back-reference, call or condition: by number, and by a name that ends in `closer`. */
const struct expr *perl_refer(struct parser *parser, size_t start, enum expr_kind kind,
                              int64_t group);
const struct expr *perl_read_named_reference(struct parser *parser, enum expr_kind kind,
                                             char closer);

unsigned perl_take_start_options(struct parser *parser);
const struct expr *perl_apply_start_options(struct parser *parser, const struct expr *expr);

/* Steps over one \Q or \E. */
bool perl_take_quote_mark(struct perl *perl);

/* Whether {n}, {n,} or {n,m} is next. */
bool perl_sees_interval(const struct parser *parser);

const struct expr *perl_look(struct perl *perl, const struct expr *body, bool behind, bool negated);

/* Any character, or any but a newline. */
const struct expr *perl_dot(struct perl *perl, bool all);

/* What matches a newline of the kinds in `newlines`, or NULL if no line can hold one. */
const struct expr *perl_newline(struct parser *parser, unsigned newlines);

const struct expr *perl_cluster(struct parser *parser);

void *perl_refuse(struct perl *perl, size_t offset, const char *feature);

#endif
