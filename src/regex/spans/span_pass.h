/* The backward pass: the preferred match from every offset of a line, in one reading.

   The outcome of a follow list at an offset depends only on the text from there on. So the pass
   goes from the end of the line to its start. A position takes the outcome of its follow list one
   character later. A list takes the outcome of its first entry that succeeds (Frisch and Cardelli,
   2004), or for POSIX of the entry that ends last. A look-ahead is decided in the same pass, and a
   look-behind by a bitmap from an earlier pass (Mamouras and Chattopadhyay, 2024).

   For a|ab on "ab": at offset 1 neither branch succeeds, though the b of the second would; at
   offset 0 both do, with ends 1 and 2, and Perl takes the first.

   Nothing is ever tried twice: each character costs one step for each node and pass. */
#ifndef BSGREP_REGEX_SPANS_SPAN_PASS_H
#define BSGREP_REGEX_SPANS_SPAN_PASS_H

#include "regex/alphabet/text_rules.h"
#include "regex/automata/follow_lists.h"

/* For one thread. Set the first three fields, and zero the rest. */
struct span_pass {
    const struct follow_lists *lists;
    const struct text_rules *rules;
    bool longest;

    struct line line;
    size_t width;           /* of an outcome: a match, or just its end if there are no tags */
    VECTOR(size_t) values;  /* an outcome for each node, at two offsets */
    VECTOR(size_t) results; /* rows of an outcome for each offset */
    VECTOR(size_t) rows;    /* of each look-behind with tags */
    bitmap behind;          /* for each look, the offsets from which its body matches */
};

void span_pass_close(struct span_pass *pass);

/* Reads the line, and adds its steps to `*steps`. False if memory ran out. */
bool span_pass_run(struct span_pass *pass, struct line line, uint64_t *steps);

/* Fills in the first match in that line from the character boundary `from` on. */
bool span_pass_find(const struct span_pass *pass, size_t from, size_t *match);

/* The offset so many characters before `at`, or SIZE_MAX if the line has not that many. */
static inline size_t line_step_back(const struct text_rules *rules, struct line line, size_t at,
                                    size_t count)
{
    for (; count && at && line.text[at - 1] != rules->terminator; count--)
        at -= line.text[at - 1] < 0x80
                  ? 1
                  : text_decode_before(rules->encoding, line.text, line.text + at).size;
    return count ? SIZE_MAX : at;
}

#endif
