/* Answers two questions about a list of patterns: which lines of this block match, and where?

   A matcher is read-only, so threads share it. Each thread asks through a scanner of its own, which
   holds the scratch and the DFA cache. "Marks" are a bitmap of bits_room(block.size) words with the
   bit of a line's terminator set for each line in question. */
#ifndef BSGREP_REGEX_REGEX_H
#define BSGREP_REGEX_REGEX_H

#include <stdio.h>

#include "base/bitmap.h"
#include "base/chooser.h"
#include "base/scan.h"
#include "base/tuning.h"
#include "base/vector.h"
#include "regex/syntax/parse.h"

enum engine { ENGINE_AUTO, ENGINE_FOLLOW, ENGINE_DERIVATIVE };

enum { MATCHER_DEFAULT_CACHE = 8 << 20 };

/* A group of a pattern: by `name`, or by `number`, from 1, where that is NULL. */
struct group_name {
    const char *name;
    size_t size;
    uint32_t number;
};

struct match_options {
    struct dialect dialect;
    uint8_t terminator; /* '\n', or 0 for -z */
    bool crlf;          /* a CR just before the terminator is part of the line end */
    enum engine engine;
    size_t cache_size; /* for each scanner; raised to the least that works; 0 if not given */
    /* The set of dialect.edges that the text still has. A pattern sees only those that it names.
       Trailing ones are hidden only if some pattern names them; else that is up to the caller. */
    unsigned kept;
    struct tuning tuning;
    bool wants_spans; /* scanner_spans will be called */
    bool wants_empty; /* and is to give empty matches too, except just after another match */
    bool wants_stats; /* match_stats.passed_bytes is worth the time to count */
    bool wants_which; /* scanner_which will be called */
    /* For scanner_groups, with wants_spans. They must outlive the matcher, and it is an error if
       no pattern has one of them. */
    const struct group_name *groups;
    size_t group_count;
    const char *group_user; /* what that error says refers to them; NULL for "--replace" */
};

struct matcher;
struct scanner;

/* `patterns` must outlive the matcher; an empty list matches nothing. Returns NULL with `error`
   set, and its `pattern` and `offset` too where one pattern is at fault. */
struct matcher *matcher_new(const struct pattern *patterns, size_t count,
                            const struct match_options *options, const struct warnings *warnings,
                            struct error *error);
void matcher_free(struct matcher *matcher);

/* Whether some pattern runs under a budget. If none does, it can fail only for lack of memory. */
bool matcher_has_budget(const struct matcher *matcher);

/* Whether it can be fed a line in pieces. */
bool matcher_takes_pieces(const struct matcher *matcher);

/* The set of dialect.edges that its patterns name. */
unsigned matcher_named(const struct matcher *matcher);

/* How the matches of a line can change if the character `code`, which is not a word character, is
   added at the line's end or start. */
enum effect { EFFECT_NONE, EFFECT_MORE_MATCHES, EFFECT_ANY };
enum effect matcher_effect_of(const struct matcher *matcher, uint32_t code, bool at_end);

/* Prints where the pattern of this index came from, as FILE:LINE. */
struct pattern_names {
    void (*print)(const void *context, size_t pattern, FILE *out);
    const void *context;
};

/* Says in words how the patterns will run, and why. `names` may be NULL. */
void matcher_explain_plan(const struct matcher *matcher, const struct pattern_names *names,
                          FILE *out);

enum explanation { EXPLAIN_FOLLOW, EXPLAIN_NFA, EXPLAIN_DFA, EXPLAIN_DERIVATIVES };

/* Shows one of the paper's constructions for the union of the patterns as written. EXPLAIN_FOLLOW
   gives ordered lists with all groups for -P and where the dialect wants groups, and otherwise
   sets. Prints nothing on failure. */
bool explain_automaton(enum explanation form, const struct pattern *patterns, size_t count,
                       const struct dialect *dialect, const struct warnings *warnings, FILE *out,
                       struct error *error);

/* NULL if memory ran out. */
struct scanner *scanner_new(const struct matcher *matcher);
void scanner_free(struct scanner *scanner);

/* The calls below return false, with `error` set, when memory or a budget runs out. In the second
   case error->offset lies in the line at fault. Their results are then void, but the scanner may be
   used again, for instance on the lines before that one. */

/* Sets the marks, which must be zeros, of the lines that match. */
bool scanner_mark(struct scanner *scanner, struct block block, uint64_t *marks,
                  struct error *error);

/* Does all that `pass` asks for, and begins to mark that text in the same loop. False, with nothing
   done, where that would not pay, or the candidates do not fit. */
bool scanner_prescan(struct scanner *scanner, struct first_pass pass,
                     struct text_flags *text_flags);

/* Like scanner_mark, just after scanner_prescan, for a block that begins with the prescanned text
   and holds nothing else. If candidates were listed, it may be any block. If `*any` comes back
   false, no mark was set. */
bool scanner_mark_prescanned(struct scanner *scanner, struct block block, uint64_t *marks,
                             bool *any, struct error *error);

/* Clears the marks of lines that do not match. The fewer marks, the less it costs. */
bool scanner_narrow(struct scanner *scanner, struct block block, uint64_t *marks,
                    struct error *error);

typedef VECTOR(struct span) span_list;

/* Overwrites `spans` with what -o prints for the marked lines, in order: matches that are not empty
   and do not overlap, as offsets in the block. A marked line need not match. */
bool scanner_spans(struct scanner *scanner, struct block block, const uint64_t *marks,
                   span_list *spans, struct error *error);

/* The same, and overwrites `groups` with options.group_count spans for each of `spans`. A group
   that is unset, or is not in the pattern that matched, is exactly {0, 0}, and no other group is.
   To allow that, a group that is set and empty may be given one byte later than it stands. */
bool scanner_groups(struct scanner *scanner, struct block block, const uint64_t *marks,
                    span_list *spans, span_list *groups, struct error *error);

/* Whether so many lines have matched of late that the next block is best given to
   scanner_mark_groups, and not prescanned. */
bool scanner_expects_spans(const struct scanner *scanner);

/* scanner_mark and then scanner_groups, in one pass if it can. */
bool scanner_mark_groups(struct scanner *scanner, struct block block, uint64_t *marks,
                         span_list *spans, span_list *groups, struct error *error);

struct hit {
    size_t line_end; /* the offset of the line's terminator */
    size_t pattern;
};

typedef VECTOR(struct hit) hit_list;

/* Overwrites `hits` with each pair of a marked line and a pattern that matches it, ordered by line
   and then by pattern. */
bool scanner_which(struct scanner *scanner, struct block block, const uint64_t *marks,
                   hit_list *hits, struct error *error);

/* For a line too long to hold, if the matcher takes pieces: begin, feed it in pieces that are cut
   anywhere, need no padding and leave out the terminator, then end. Memory stays constant. No other
   call may come in between, but a line may be abandoned. */
void scanner_begin_line(struct scanner *scanner);
bool scanner_feed_line(struct scanner *scanner, const uint8_t *piece, size_t size,
                       struct error *error);
bool scanner_end_line(struct scanner *scanner, bool *matched, struct error *error);

/* What a piece of a line shows about the line, as bits that are ORed over its pieces. A matching
   line has a literal from each of SKIM_SETS sets, and bit i says that set i was found. If all were
   found but SKIM_MATCH is not set, the line must be searched whole. */
typedef unsigned skim_result;

enum { SKIM_SETS = 3, SKIM_UNSURE = (1 << SKIM_SETS) - 1, SKIM_MATCH = 1 << SKIM_SETS };

/* Skimming decides a long line from pieces in any order. Each piece is a block, is cut between
   characters, and repeats matcher_skim_overlap bytes of the piece before. An overlap of 0 means
   that the matcher cannot skim. If memory runs out, the result is SKIM_UNSURE. */
size_t matcher_skim_overlap(const struct matcher *matcher);
skim_result scanner_skim(struct scanner *scanner, struct block piece);

/* Looks, in `size` bytes from within a line, for a place at which the line can be taken as two that
   have the same matches between them. The first goes up to cut->end, and the second begins at
   cut->start, which is no later. Neither is empty. */
bool scanner_find_cut(struct scanner *scanner, const uint8_t *text, size_t size, struct span *cut,
                      bool *found, struct error *error);

/* What has done work so far, as bits of match_stats.used. */
enum match_method {
    METHOD_NEEDLES = 1 << 0,
    METHOD_DICTIONARY = 1 << 1,
    METHOD_STREAMS = 1 << 2,
    METHOD_FOLLOW_DFA = 1 << 3,
    METHOD_DERIVATIVE_DFA = 1 << 4,
    METHOD_DIRECT_STEPS = 1 << 5,
    METHOD_BACKTRACKER = 1 << 6,
    METHOD_SPAN_DFA = 1 << 7,
    METHOD_BACKWARD_PASS = 1 << 8,
    METHOD_ALL = (1 << 9) - 1,
};

struct match_stats {
    unsigned used;
    uint64_t filtered_bytes; /* given to a literal filter */
    uint64_t passed_bytes;   /* of those, in the lines that it let through */
    uint64_t dfa_states;
    uint64_t cache_flushes;
    uint64_t span_steps;  /* of the span DFA and the backward pass */
    uint64_t state_steps; /* members of the states that any DFA had to work out */
    struct choice_log choices;
};

/* Adds this scanner's figures to `stats`. */
void scanner_add_stats(const struct scanner *scanner, struct match_stats *stats);

const char *match_method_name(enum match_method method);

#endif
