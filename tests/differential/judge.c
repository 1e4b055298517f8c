/* Puts each line of a case to the oracles, and joins their rulings on a list of patterns. */
#include "ask.h"
#include "oracle.h"

/* PCRE2 takes time quadratic in the line where a pattern loops. */
enum { PCRE_LONG_LINE = 400, PCRE_FEW_PATTERNS = 4 };

struct juror {
    struct oracle *oracle;
    bool sees_cr;
    enum ruling ruling;
    struct span next; /* its next match on the current line, if the ruling is yes */
};

static struct subject decode(const struct line *line, enum encoding encoding)
{
    struct subject subject = {.codes = allocate(line->size, sizeof *subject.codes),
                              .offsets = allocate(line->size + 1, sizeof(size_t)),
                              .shown_offsets = allocate(line->size + 1, sizeof(size_t))};
    for (size_t at = 0; at < line->size;) {
        struct character next = text_decode(encoding, line->text + at, line->text + line->size);
        uint8_t text[UTF8_LONGEST];
        if (encoding == ENCODING_BYTES || next.code < 0x80)
            PUSH(&subject.shown, (uint8_t)next.code);
        else
            bytes_add(&subject.shown, text, utf8_encode(stand_in(next.code), text));
        at += next.size;
        subject.codes[subject.count++] = next.code;
        subject.offsets[subject.count] = at;
        subject.shown_offsets[subject.count] = subject.shown.count;
    }
    bytes_as_text(&subject.shown);
    return subject;
}

static void subject_free(struct subject *subject)
{
    free(subject->codes);
    free(subject->offsets);
    free(subject->shown.items);
    free(subject->shown_offsets);
}

static repertoire gather(const struct subject *subjects, size_t count)
{
    uint64_t *seen = allocate(bits_words(CHAR_LIMIT), sizeof *seen);
    size_t limit = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < subjects[i].count; j++) {
            bits_set(seen, subjects[i].codes[j]);
            limit = subjects[i].codes[j] < limit ? limit : subjects[i].codes[j] + 1;
        }
    repertoire present = {0};
    for (size_t at = bits_next(seen, 0, limit); at < limit; at = bits_next(seen, at + 1, limit))
        PUSH(&present, (uint32_t)at);
    free(seen);
    return present;
}

/* Of the patterns' next matches the leftmost wins, and of those the longest, or in Perl the first.
 */
static bool judge_spans(struct juror *jury, bool perl, const struct subject *subject,
                        struct verdict *verdict)
{
    for (size_t from = 0;;) {
        const struct span *best = NULL;
        for (size_t i = 0; i < verdict->patterns.count; i++) {
            struct juror *juror = &jury[verdict->patterns.items[i]];
            if (juror->ruling == RULED_YES && (from == 0 || juror->next.start < from))
                juror->ruling = juror->oracle->find(juror->oracle, from, &juror->next);
            if (juror->ruling == RULED_NOTHING)
                return false;
            if (juror->ruling == RULED_YES &&
                (!best || juror->next.start < best->start ||
                 (!perl && juror->next.start == best->start && juror->next.end > best->end)))
                best = &juror->next;
        }
        if (!best)
            return true;
        PUSH(&verdict->spans,
             (struct span){subject->offsets[best->start], subject->offsets[best->end]});
        from = best->end;
    }
}

static bool judge_line(const struct trial *trial, struct juror *jury, const struct subject *subject,
                       struct verdict *verdict)
{
    bool ends_in_cr =
        trial_has_crlf(trial) && subject->count && subject->codes[subject->count - 1] == '\r';
    for (size_t i = 0; i < trial->tree_count; i++) {
        size_t count = subject->count - (ends_in_cr && !jury[i].sees_cr);
        jury[i].ruling = jury[i].oracle->test(jury[i].oracle, subject, count);
        if (jury[i].ruling == RULED_NOTHING)
            return false;
        if (jury[i].ruling == RULED_YES)
            PUSH(&verdict->patterns, i);
    }
    return judge_spans(jury, trial->dialect.syntax == SYNTAX_PERL, subject, verdict);
}

static bool is_repeat(const struct node *node)
{
    return node->kind == NODE_REPEAT && node->max > 1;
}

/* On these PCRE2's interpreter is exponential, and its DFA matcher not much better. */
static bool is_tangle(const struct node *node)
{
    return is_repeat(node) && node_may_be_empty(node->children[0]) &&
           node_any(node->children[0], is_repeat);
}

static bool is_for_brute_force(const struct trial *trial, const struct tree *tree)
{
    if (trial->dialect.syntax == SYNTAX_PERL || node_any(tree->root, node_is_backref))
        return false;
    return node_any(tree->root, node_is_boolean) || node_any(tree->root, is_tangle);
}

/* The oracles take lines of up to so many characters. */
static size_t reach(const struct trial *trial)
{
    for (size_t i = 0; i < trial->tree_count; i++)
        if (is_for_brute_force(trial, &trial->trees[i]))
            return BRUTE_LONGEST_LINE;
    bool slow = trial->tree_count > PCRE_FEW_PATTERNS || trial_any(trial, node_is_loop);
    return slow ? PCRE_LONG_LINE : SIZE_MAX;
}

static bool swear_in(const struct trial *trial, const struct subject *subjects, struct juror *jury)
{
    repertoire present = gather(subjects, trial->line_count);
    bool complete = true;
    for (size_t i = 0; complete && i < trial->tree_count; i++) {
        const struct tree *tree = &trial->trees[i];
        jury[i].sees_cr = node_any(tree->root, node_spells_cr);
        jury[i].oracle = is_for_brute_force(trial, tree) ? brute_oracle_new(trial, tree)
                                                         : pcre_oracle_new(trial, tree, &present);
        complete = jury[i].oracle;
    }
    free(present.items);
    return complete;
}

bool exam_judge(struct exam *exam)
{
    const struct trial *trial = exam->trial;
    struct subject *subjects = allocate(trial->line_count, sizeof *subjects);
    struct juror *jury = allocate(trial->tree_count, sizeof *jury);
    for (size_t i = 0; i < trial->line_count; i++)
        if (exam->verdicts[i].wanted)
            subjects[i] = decode(&trial->lines[i], trial->dialect.encoding);
    bool complete = swear_in(trial, subjects, jury);
    size_t longest = reach(trial);
    for (size_t i = 0; i < trial->line_count; i++) {
        struct verdict *verdict = &exam->verdicts[i];
        verdict->unwitnessed = subjects[i].count > longest;
        if (complete && verdict->wanted)
            verdict->known = verdict->unwitnessed
                                 ? ask_plain_engine(exam, &trial->lines[i], verdict)
                                 : judge_line(trial, jury, &subjects[i], verdict);
        subject_free(&subjects[i]);
    }
    for (size_t i = 0; i < trial->tree_count && jury[i].oracle; i++)
        jury[i].oracle->destroy(jury[i].oracle);
    free(jury);
    free(subjects);
    return complete;
}
