/* All the patterns of a search, compiled. Read-only once built, so threads share it. */
#ifndef BSGREP_SEARCH_PLAN_QUERY_H
#define BSGREP_SEARCH_PLAN_QUERY_H

#include "input/line_rules.h"
#include "regex/regex.h"

enum term_role {
    ROLE_MAIN,
    ROLE_AND,
    ROLE_NOT,
    ROLE_RECORD_START,
    ROLE_SHOWN, /* the --and patterns, with the main ones unless those are replaced; only for spans
                 */
};

/* Patterns that match a line if one of them does. */
struct query_term {
    enum term_role role;
    size_t first, count; /* in query.patterns */
    struct matcher *matcher;
    enum effect effect_of_cr; /* of the runs of CRs that it is not to see */
};

/* The caller lists the patterns and their terms, both in the order of their roles. There is one
   ROLE_MAIN, at most one ROLE_RECORD_START, and no ROLE_SHOWN. */
struct query {
    const struct pattern *patterns;
    VECTOR(struct query_term) terms;
    unsigned droppable; /* the EDGE_ bits of the padding that the reader would drop */
    bool matches_all;   /* the main pattern stands for every line, whatever -w and -x say */
                        /* The rest is set by query_compile. */
    size_t conditions;  /* the leading terms, which decide what is selected */
    size_t tests;       /* those and the record start, which follows them */
    size_t shown;       /* the term that gives spans */
    size_t unreplaced;  /* the term whose spans are shown beside those that are replaced, or 0 */
    unsigned kept;      /* the padding that a pattern spells, which the reader must then keep */
    bool has_budget;    /* any term has */
    bool takes_pieces;  /* all tests do */
};

/* What becomes of the matches of --and patterns. Under --replace they cannot join the main ones. */
enum and_spans { AND_SPANS_JOINED, AND_SPANS_APART, AND_SPANS_NONE };

/* The terms share options->cache_size. On failure error->pattern counts in query->patterns. */
bool query_compile(struct query *query, const struct match_options *options,
                   enum and_spans and_spans, const struct warnings *warnings, struct error *error);
void query_free(struct query *query);

static inline bool query_has_records(const struct query *query)
{
    return query->tests > query->conditions;
}

/* Whether a line or record passes, given whether each condition matches it. */
bool query_accepts(const struct query *query, const bool *matches);

/* Whether a byte-order mark that is left before a line can change whether it matches. */
bool query_feels_marks(const struct query *query);

/* Says in plain words how each term will run. */
void query_explain(const struct query *query, const struct pattern_names *names, FILE *out);

#endif
