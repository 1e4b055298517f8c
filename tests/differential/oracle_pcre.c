#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "check.h"
#include "oracle.h"
#include "pcre.h"

enum { DFA_WORKSPACE = 20000, DFA_HEAVIEST = 150, MOST_PAIRS = 4096, COMPARED_PAIRS = 64 };

struct pcre_oracle {
    struct oracle oracle;
    pcre2_code *code;
    pcre2_code *as_in_grep; /* optimised and compiled by the JIT, where that may differ; or NULL */
    pcre2_match_context *context;
    uint32_t groups;
    bool perl, clusters, crlf;
    bool suits_dfa; /* which takes no back-references, has no limit, and is slow on many states */
    const struct subject *subject;
    size_t count;
    size_t from;         /* of the interpreter's last call */
    size_t found_from;   /* of the one that gave the last span under -P */
    struct span found;   /* by the last call */
    struct span longest; /* that the callout has seen; empty for none */
};

/* A match block keeps 20 KiB once used, so all patterns share two. The DFA matcher would fill a
   large one with shorter matches. */
static pcre2_match_data *match_block(bool with_groups)
{
    static pcre2_match_data *blocks[2];
    if (!blocks[with_groups])
        blocks[with_groups] = pcre2_match_data_create(with_groups ? MOST_PAIRS : 1, NULL);
    if (!blocks[with_groups])
        die("out of memory");
    return blocks[with_groups];
}

static enum ruling conclude(struct pcre_oracle *self, pcre2_match_data *match, int result)
{
    const size_t *found = pcre2_get_ovector_pointer(match);
    if (result >= 0)
        self->found = (struct span){found[0], found[1]};
    return result >= 0 ? RULED_YES : result == PCRE2_ERROR_NOMATCH ? RULED_NO : RULED_NOTHING;
}

static enum ruling run_code(struct pcre_oracle *self, const pcre2_code *code, uint32_t options)
{
    const size_t *offsets = self->subject->shown_offsets;
    int result =
        pcre2_match(code, self->subject->shown.items, offsets[self->count], offsets[self->from],
                    options | PCRE2_NO_UTF_CHECK, match_block(true), self->context);
    enum ruling ruling = conclude(self, match_block(true), result);
    /* A call can take \K into a look-around, and so give a span that makes no sense. */
    bool senseless = self->found.start > self->found.end || self->found.start < offsets[self->from];
    return ruling == RULED_YES && senseless ? RULED_NOTHING : ruling;
}

/* The JIT's code crashes on a few patterns. Any other crash recurs, under the handler it had. */
static volatile sig_atomic_t in_jit;
static struct sigaction usual_crash;

static void on_crash(int signal)
{
    if (in_jit)
        _exit(EXIT_UNJUDGED);
    sigaction(signal, &usual_crash, NULL);
}

static enum ruling run_jit(struct pcre_oracle *self, uint32_t options)
{
    static bool guarded;
    if (!guarded)
        guarded = !sigaction(SIGSEGV, &(struct sigaction){.sa_handler = on_crash}, &usual_crash);
    in_jit = true;
    enum ruling ruling = run_code(self, self->as_in_grep, options);
    in_jit = false;
    return ruling;
}

/* Where PCRE2 differs from itself, it has no ruling. */
static enum ruling interpret(struct pcre_oracle *self, size_t from, uint32_t options)
{
    self->from = from;
    if (!self->as_in_grep)
        return run_code(self, self->code, options);
    const size_t *pairs = pcre2_get_ovector_pointer(match_block(true));
    size_t others[2 * COMPARED_PAIRS];
    size_t size =
        (1 + self->groups < COMPARED_PAIRS ? 1 + self->groups : COMPARED_PAIRS) * 2 * sizeof *pairs;
    enum ruling other = run_jit(self, options);
    memcpy(others, pairs, size);
    enum ruling ruling = run_code(self, self->code, options);
    bool same = ruling == other && (ruling != RULED_YES || !memcmp(others, pairs, size));
    return same ? ruling : RULED_NOTHING;
}

static enum ruling run_dfa(struct pcre_oracle *self, size_t from, uint32_t options)
{
    const struct subject *subject = self->subject;
    int workspace[DFA_WORKSPACE];
    int result =
        pcre2_dfa_match(self->code, subject->shown.items, subject->shown_offsets[self->count],
                        subject->shown_offsets[from], options | PCRE2_NO_UTF_CHECK,
                        match_block(false), NULL, workspace, DFA_WORKSPACE);
    return conclude(self, match_block(false), result);
}

static struct span in_characters(const struct pcre_oracle *self, size_t from, struct span shown)
{
    struct span span = {from, from};
    while (self->subject->shown_offsets[span.start] < shown.start)
        span.start++;
    while (self->subject->shown_offsets[span.end] < shown.end)
        span.end++;
    return span;
}

/* The limit is on the steps from each start. The few lines that need more would take most of a
   run's time. */
static void turn_to(struct pcre_oracle *self, const struct subject *subject, size_t count)
{
    self->subject = subject;
    self->count = count;
    pcre2_set_match_limit(self->context, 300 + 8 * (uint32_t)count);
}

/* In a run of flags, PCRE2's \X counts pairs from the first, and bsgrep's from where it starts. */
static bool has_three_flag_letters(const struct subject *subject)
{
    size_t run = 0;
    for (size_t i = 0; run < 3 && i < subject->count; i++)
        run = subject->codes[i] >= 0x1F1E6 && subject->codes[i] <= 0x1F1FF ? run + 1 : 0;
    return run == 3;
}

static enum ruling pcre_test(struct oracle *oracle, const struct subject *subject, size_t count)
{
    struct pcre_oracle *self = (struct pcre_oracle *)oracle;
    turn_to(self, subject, count);
    if (self->clusters && has_three_flag_letters(subject))
        return RULED_NOTHING;
    /* Where CRLF is a newline, PCRE2 starts no match between the two, and bsgrep may. */
    if (self->crlf && memmem(subject->shown.items, subject->shown.count, "\r\n", 2))
        return RULED_NOTHING;
    enum ruling ruling = interpret(self, 0, 0);
    if (ruling == RULED_NOTHING && self->suits_dfa)
        return run_dfa(self, 0, PCRE2_DFA_SHORTEST);
    return ruling;
}

/* Like GNU grep, this moves on by a character after an empty match. */
static enum ruling find_preferred(struct pcre_oracle *self, size_t from, struct span *span)
{
    for (; from < self->count; from = span->end + 1) {
        enum ruling ruling = interpret(self, from, 0);
        if (ruling != RULED_YES)
            return ruling;
        *span = in_characters(self, from, self->found);
        self->found_from = from;
        if (span->end > span->start)
            return RULED_YES;
    }
    return RULED_NO;
}

/* Rejects each match, so that the interpreter goes through all that start at one place. */
static int note_match(pcre2_callout_block *block, void *context)
{
    struct span *longest = context;
    if (longest->end > longest->start && block->start_match > longest->start)
        return PCRE2_ERROR_NOMATCH;
    if (block->current_position > block->start_match && block->current_position > longest->end)
        *longest = (struct span){block->start_match, block->current_position};
    return 1;
}

static enum ruling find_exhaustively(struct pcre_oracle *self, size_t from, struct span *span)
{
    self->longest = (struct span){0, 0};
    pcre2_set_callout(self->context, note_match, &self->longest);
    enum ruling ruling = interpret(self, from, 0);
    pcre2_set_callout(self->context, NULL, NULL);
    if (ruling == RULED_NOTHING || !self->longest.end)
        return ruling;
    *span = in_characters(self, from, self->longest);
    return RULED_YES;
}

static enum ruling pcre_find(struct oracle *oracle, size_t from, struct span *span)
{
    struct pcre_oracle *self = (struct pcre_oracle *)oracle;
    if (self->perl)
        return find_preferred(self, from, span);
    enum ruling ruling = find_exhaustively(self, from, span);
    if (ruling != RULED_NOTHING || !self->suits_dfa)
        return ruling;
    ruling = run_dfa(self, from, PCRE2_NOTEMPTY);
    if (ruling == RULED_YES)
        *span = in_characters(self, from, self->found);
    return ruling;
}

static enum ruling pcre_starts_at(struct oracle *oracle, size_t at)
{
    return interpret((struct pcre_oracle *)oracle, at, PCRE2_ANCHORED);
}

static int reject_other_ends(pcre2_callout_block *block, void *end)
{
    return block->current_position != *(const size_t *)end;
}

/* Of the groups with one name, the first that is set counts. */
static struct span group_found(const struct pcre_oracle *self, const struct group_name *group)
{
    const size_t *pairs = pcre2_get_ovector_pointer(match_block(true));
    size_t number = group->number;
    PCRE2_SPTR entry;
    PCRE2_SPTR last;
    int size = group->name ? pcre2_substring_nametable_scan(self->code, (PCRE2_SPTR)group->name,
                                                            &entry, &last)
                           : 0;
    for (; size > 0 && entry <= last && (!number || pairs[2 * number] == PCRE2_UNSET);
         entry += size)
        number = (size_t)entry[0] << 8 | entry[1];
    if (!number || number > self->groups || pairs[2 * number] == PCRE2_UNSET)
        return (struct span){0, 0};
    if (pairs[2 * number] >= pairs[2 * number + 1])
        return (struct span){1, 1};
    struct span span =
        in_characters(self, 0, (struct span){pairs[2 * number], pairs[2 * number + 1]});
    return (struct span){self->subject->offsets[span.start], self->subject->offsets[span.end]};
}

/* In POSIX, they are those of the first way in Perl's order to match exactly that span. */
bool pcre_oracle_groups(struct oracle *oracle, const struct subject *subject, size_t count,
                        struct span span, const struct asked_groups *groups, span_list *out)
{
    struct pcre_oracle *self = (struct pcre_oracle *)oracle;
    turn_to(self, subject, count);
    pcre2_set_callout(self->context, reject_other_ends, &subject->shown_offsets[span.end]);
    enum ruling ruling = self->perl ? interpret(self, self->found_from, 0)
                                    : interpret(self, span.start, PCRE2_ANCHORED);
    pcre2_set_callout(self->context, NULL, NULL);
    for (size_t i = 0; ruling == RULED_YES && i < groups->count; i++)
        PUSH(out, group_found(self, &groups->items[i]));
    return ruling == RULED_YES;
}

static void pcre_destroy(struct oracle *oracle)
{
    struct pcre_oracle *self = (struct pcre_oracle *)oracle;
    pcre2_code_free(self->code);
    pcre2_code_free(self->as_in_grep);
    pcre2_match_context_free(self->context);
    free(self);
}

/* Its optimisations have had wrong answers, and so has its JIT. */
static pcre2_code *compile(const struct dialect *dialect, const bytes *text, bool optimise_start)
{
    uint32_t options = PCRE2_DOLLAR_ENDONLY | PCRE2_NO_AUTO_POSSESS | PCRE2_NO_DOTSTAR_ANCHOR;
    if (!optimise_start)
        options |= PCRE2_NO_START_OPTIMIZE;
    if (dialect->encoding != ENCODING_BYTES)
        options |= PCRE2_UTF;
    if (dialect->syntax == SYNTAX_PERL && dialect->ignore_case)
        options |= PCRE2_CASELESS;
    int cause;
    size_t offset;
    return pcre2_compile(text->items, text->count, options, &cause, &offset, NULL);
}

/* Optimisations change what a verb does. Only the interpreter makes (?R) atomic, and lets a group
   that was set within a call stay set. */
static bool divides_pcre(const struct node *node)
{
    return node_is_verb(node) || node->kind == NODE_CALL;
}

struct oracle *pcre_oracle_new(const struct trial *trial, const struct tree *tree,
                               const repertoire *present)
{
    struct pcre_oracle *self = allocate(1, sizeof *self);
    self->oracle = (struct oracle){pcre_test, pcre_find, pcre_starts_at, pcre_destroy};
    self->perl = trial->dialect.syntax == SYNTAX_PERL;
    self->clusters = node_any(tree->root, node_is_cluster);
    self->crlf = tree->start_option &&
                 (strstr(tree->start_option, "CRLF") || strstr(tree->start_option, "ANY"));
    self->suits_dfa = !self->perl && !node_any(tree->root, node_is_backref) &&
                      node_weight(tree->root) <= DFA_HEAVIEST;
    self->context = pcre2_match_context_create(NULL);
    if (!self->context)
        die("out of memory");
    bytes text = {0};
    spell_for_pcre(&text, trial, tree, present);
    if (!self->perl)
        bytes_add_text(&text, "(?C1)");
    self->code = compile(&trial->dialect, &text, trial->dialect.syntax == SYNTAX_FIXED);
    bool ready =
        self->code && !pcre2_pattern_info(self->code, PCRE2_INFO_CAPTURECOUNT, &self->groups);
    if (ready && node_any(tree->root, divides_pcre)) {
        self->as_in_grep = compile(&trial->dialect, &text, true);
        size_t machine_code = 0; /* (*NO_JIT) leaves none, and no error */
        if (self->as_in_grep && !pcre2_jit_compile(self->as_in_grep, PCRE2_JIT_COMPLETE))
            pcre2_pattern_info(self->as_in_grep, PCRE2_INFO_JITSIZE, &machine_code);
        ready = machine_code;
    }
    free(text.items);
    if (ready)
        return &self->oracle;
    pcre_destroy(&self->oracle);
    return NULL;
}
