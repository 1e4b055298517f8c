/* The backtracker, for what no automaton can do: back-references, recursion, conditions and verbs.

   It tries the ways to match one after another, in Perl's order, and keeps the choices that are
   still open on a stack. For (a|ab)c\1 on "abcab" it takes a, fails at c, goes back to take ab,
   and matches. That alone can take exponential time, so once a line has used its allowance of steps
   a memo notes each state, and none is explored twice, as in RE2's BitState. A state includes the
   captures that may yet be read, so there can still be too many: past a budget of steps or of
   stack, the search fails with an error. It never reports such a line as a non-match. */
#ifndef BSGREP_REGEX_BACKTRACK_BACKTRACK_H
#define BSGREP_REGEX_BACKTRACK_BACKTRACK_H

#include "base/block.h"
#include "base/tuning.h"
#include "regex/syntax/expr.h"

struct backtrack_options {
    enum encoding encoding;
    const struct charset *word;
    bool perl;      /* Perl's preference and rules for groups, else POSIX's leftmost-longest */
    bool shortcuts; /* FAST_BACKTRACK */
    enum isa isa;
};

/* Read-only once built, so threads share it. */
struct backtrack_program;

/* One thread's stack and memo. */
struct backtracker;

enum backtrack_result { BACKTRACK_NONE, BACKTRACK_FOUND, BACKTRACK_FAILED };

/* `expr` must not need derivatives. */
const struct backtrack_program *backtrack_compile(struct arena *arena, const struct expr *expr,
                                                  const struct backtrack_options *options);

/* NULL if memory ran out. One backtracker serves one program, and starts small. */
struct backtracker *backtracker_new(const struct backtrack_program *program);
void backtracker_free(struct backtracker *self);

/* Turns to a line, given without its terminator and with BLOCK_PAD readable bytes on both sides.
   The memo and the budget last until the next call. */
void backtracker_start(struct backtracker *self, const uint8_t *line, size_t size);

/* Whether the line has any match, an empty one included. BACKTRACK_FAILED, with `error` set, means
   that memory ran out, or the budget, which a regular expression does not have. */
enum backtrack_result backtracker_test(struct backtracker *self, struct error *error);

/* The leftmost match, which may be empty, from the character boundary `from` on. Calls for one line
   come with ascending `from`. */
enum backtrack_result backtracker_next(struct backtracker *self, size_t from, struct span *span,
                                       struct error *error);

/* What `group` captured in the last match, or SIZE_MAX twice. Under POSIX's rules, the groups are
   those of the first way, in Perl's order, that gives the longest span. */
struct span backtracker_group(const struct backtracker *self, uint32_t group);

#endif
