/* Puts each line of a case to the oracles, and joins their rulings on a list of patterns. */
#include "oracle.h"

/* PCRE2 takes time quadratic in the line where a pattern loops. */
enum { PCRE_LONG_LINE = 400, PCRE_FEW_PATTERNS = 4 };

/* The plain engine is compiled anew for each line on which PCRE2 gives up. */
enum { HEAVIEST_FOR_PLAIN_ENGINE = 1000 };

struct juror {
    struct oracle *oracle;
    struct oracle *for_groups; /* PCRE2, which may be that one too; NULL if none are asked for */
    bool sees_cr, sees_nuls, may_be_empty;
    /* What it sees of the current line: `count` characters of `subject`, which leaves out the first
       `skipped`. The oracle counts from there, and `next` from the start of the line. */
    const struct subject *subject;
    size_t skipped, count;
    enum ruling ruling;
    struct span next; /* its next match on the current line, if the ruling is yes */
};

static struct subject decode(const struct line *line, size_t start, enum encoding encoding)
{
    struct subject subject = {.codes = allocate(line->size, sizeof *subject.codes),
                              .offsets = allocate(line->size + 1, sizeof(size_t)),
                              .shown_offsets = allocate(line->size + 1, sizeof(size_t))};
    subject.offsets[0] = start;
    for (size_t at = start; at < line->size;) {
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

static void find_next(struct juror *juror, size_t from)
{
    size_t skipped = juror->skipped;
    juror->ruling =
        juror->oracle->find(juror->oracle, from > skipped ? from - skipped : 0, &juror->next);
    juror->next = (struct span){juror->next.start + skipped, juror->next.end + skipped};
}

static void note_match(const struct exam *exam, const struct juror *juror, struct verdict *verdict)
{
    const struct subject *subject = juror->subject;
    struct span span = {juror->next.start - juror->skipped, juror->next.end - juror->skipped};
    PUSH(&verdict->spans, (struct span){subject->offsets[span.start], subject->offsets[span.end]});
    if (exam->groups.count && !verdict->lacks_groups)
        verdict->lacks_groups =
            !juror->for_groups || !pcre_oracle_groups(juror->for_groups, subject, juror->count,
                                                      span, &exam->groups, &verdict->groups);
}

/* Any match that starts in a gap between the spans is empty. Its groups are never asked for. */
static bool judge_gap(const struct exam *exam, struct juror *jury, const struct subject *subject,
                      struct span gap, struct verdict *verdict)
{
    for (size_t at = gap.start; exam->wants_empty && at < gap.end; at++) {
        enum ruling ruling = RULED_NO;
        for (size_t i = 0; ruling == RULED_NO && i < verdict->patterns.count; i++) {
            struct juror *juror = &jury[verdict->patterns.items[i]];
            if (juror->may_be_empty && at >= juror->skipped && at - juror->skipped <= juror->count)
                ruling = juror->oracle->starts_at(juror->oracle, at - juror->skipped);
        }
        if (ruling == RULED_NOTHING)
            return false;
        if (ruling == RULED_NO)
            continue;
        PUSH(&verdict->spans, (struct span){subject->offsets[at], subject->offsets[at]});
        for (size_t i = 0; i < exam->groups.count; i++)
            PUSH(&verdict->groups, (struct span){0, 0});
    }
    return true;
}

/* Of the patterns' next matches the leftmost wins, and of those the longest, or in Perl the first.
 */
static bool judge_spans(const struct exam *exam, struct juror *jury, const struct subject *subject,
                        struct verdict *verdict)
{
    bool perl = exam->trial->dialect.syntax == SYNTAX_PERL;
    for (size_t from = 0;;) {
        const struct juror *best = NULL;
        for (size_t i = 0; i < verdict->patterns.count; i++) {
            struct juror *juror = &jury[verdict->patterns.items[i]];
            if (juror->ruling == RULED_YES && (from == 0 || juror->next.start < from))
                find_next(juror, from);
            if (juror->ruling == RULED_NOTHING)
                return false;
            if (juror->ruling == RULED_YES && (!best || juror->next.start < best->next.start ||
                                               (!perl && juror->next.start == best->next.start &&
                                                juror->next.end > best->next.end)))
                best = juror;
        }
        struct span gap = {from + (from > 0), best ? best->next.start : subject->count + 1};
        if (!judge_gap(exam, jury, subject, gap, verdict))
            return false;
        if (!best)
            return true;
        note_match(exam, best, verdict);
        from = best->next.end;
    }
}

/* Those that belong to the line end. Unless a pattern spells CR, the reader leaves one at most. */
static size_t count_final_crs(const struct trial *trial, const struct line *line)
{
    size_t crs = 0;
    while (trial_has_crlf(trial) && crs < line->size && line->text[line->size - 1 - crs] == '\r')
        crs++;
    return crs < 2 || (trial->keeps_edges && trial_any(trial, node_spells_cr)) ? crs : 1;
}

static bool judge_line(const struct exam *exam, struct juror *jury, const struct line *line,
                       const struct subject *subject, struct verdict *verdict)
{
    const struct trial *trial = exam->trial;
    size_t crs = count_final_crs(trial, line);
    size_t nuls = 0;
    while (trial->keeps_edges && nuls < line->size && !line->text[nuls])
        nuls++;
    struct subject rest = nuls ? decode(line, nuls, trial->dialect.encoding) : (struct subject){0};
    bool known = true;
    for (size_t i = 0; known && i < trial->tree_count; i++) {
        struct juror *juror = &jury[i];
        juror->skipped = juror->sees_nuls ? 0 : nuls;
        juror->subject = juror->skipped ? &rest : subject;
        juror->count = juror->subject->count - (juror->sees_cr ? 0 : crs);
        juror->ruling = juror->oracle->test(juror->oracle, juror->subject, juror->count);
        known = juror->ruling != RULED_NOTHING;
        if (juror->ruling == RULED_YES)
            PUSH(&verdict->patterns, i);
    }
    known = known && judge_spans(exam, jury, subject, verdict);
    subject_free(&rest);
    return known;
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

static bool suits_plain_engine(const struct trial *trial)
{
    uint64_t weight = 0;
    for (size_t i = 0; i < trial->tree_count; i++)
        weight += node_weight(trial->trees[i].root);
    return weight <= HEAVIEST_FOR_PLAIN_ENGINE && trial_is_plain(trial) && !trial->scope->foreign;
}

static bool swear_in(const struct exam *exam, const struct subject *subjects, struct juror *jury)
{
    const struct trial *trial = exam->trial;
    repertoire present = {0};
    if (trial->dialect.syntax != SYNTAX_PERL)
        present = gather(subjects, trial->line_count);
    bool complete = true;
    for (size_t i = 0; complete && i < trial->tree_count; i++) {
        const struct tree *tree = &trial->trees[i];
        bool brute = is_for_brute_force(trial, tree);
        jury[i].sees_cr = node_any(tree->root, node_spells_cr);
        jury[i].sees_nuls = node_any(tree->root, node_spells_nul);
        jury[i].may_be_empty = node_may_be_empty(tree->root);
        jury[i].oracle =
            brute ? brute_oracle_new(trial, tree) : pcre_oracle_new(trial, tree, &present);
        if (exam->groups.count)
            jury[i].for_groups = brute ? pcre_oracle_new(trial, tree, &present) : jury[i].oracle;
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
            subjects[i] = decode(&trial->lines[i], 0, trial->dialect.encoding);
    bool complete = swear_in(exam, subjects, jury);
    size_t longest = reach(trial);
    bool plain = suits_plain_engine(trial);
    for (size_t i = 0; i < trial->line_count; i++) {
        struct verdict *verdict = &exam->verdicts[i];
        if (complete && verdict->wanted) {
            bool too_long = subjects[i].count > longest;
            verdict->known =
                !too_long && judge_line(exam, jury, &trial->lines[i], &subjects[i], verdict);
            verdict->unwitnessed = !verdict->known && (too_long || plain);
        }
        subject_free(&subjects[i]);
    }
    for (size_t i = 0; i < trial->tree_count && jury[i].oracle; i++) {
        if (jury[i].for_groups && jury[i].for_groups != jury[i].oracle)
            jury[i].for_groups->destroy(jury[i].for_groups);
        jury[i].oracle->destroy(jury[i].oracle);
    }
    free(jury);
    free(subjects);
    return complete;
}
