#include "oracle.h"
#include "pcre.h"

enum { MATCH_LIMIT = 5000, DFA_WORKSPACE = 20000 };

struct pcre_oracle {
    struct oracle oracle;
    pcre2_code *code;

    pcre2_match_context *context;
    bool perl, backrefs;
    const struct subject *subject;
    size_t count;
    struct span found;   /* by the last call */
    struct span longest; /* that the callout has seen; empty for none */
};

/* A match block keeps 20 KiB once used, so a long list cannot have one for each pattern. */
static pcre2_match_data *new_match(void)
{
    pcre2_match_data *match = pcre2_match_data_create(1, NULL);
    if (!match)
        die("out of memory");
    return match;
}

static enum ruling conclude(struct pcre_oracle *self, pcre2_match_data *match, int result)
{
    const size_t *found = pcre2_get_ovector_pointer(match);
    if (result >= 0)
        self->found = (struct span){found[0], found[1]};
    pcre2_match_data_free(match);
    return result >= 0 ? RULED_YES : result == PCRE2_ERROR_NOMATCH ? RULED_NO : RULED_NOTHING;
}

static enum ruling interpret(struct pcre_oracle *self, size_t from)
{
    const struct subject *subject = self->subject;
    pcre2_match_data *match = new_match();
    int result =
        pcre2_match(self->code, subject->shown.items, subject->shown_offsets[self->count],
                    subject->shown_offsets[from], PCRE2_NO_UTF_CHECK, match, self->context);
    return conclude(self, match, result);
}

static enum ruling run_dfa(struct pcre_oracle *self, size_t from, uint32_t options)
{
    const struct subject *subject = self->subject;
    pcre2_match_data *match = new_match();
    int workspace[DFA_WORKSPACE];
    int result =
        pcre2_dfa_match(self->code, subject->shown.items, subject->shown_offsets[self->count],
                        subject->shown_offsets[from], options | PCRE2_NO_UTF_CHECK, match, NULL,
                        workspace, DFA_WORKSPACE);
    return conclude(self, match, result);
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

static enum ruling pcre_test(struct oracle *oracle, const struct subject *subject, size_t count)
{
    struct pcre_oracle *self = (struct pcre_oracle *)oracle;
    self->subject = subject;
    self->count = count;
    enum ruling ruling = interpret(self, 0);
    if (ruling == RULED_NOTHING && !self->perl && !self->backrefs)
        return run_dfa(self, 0, PCRE2_DFA_SHORTEST);
    return ruling;
}

/* Like GNU grep, this moves on by a character after an empty match. */
static enum ruling find_preferred(struct pcre_oracle *self, size_t from, struct span *span)
{
    for (; from < self->count; from = span->end + 1) {
        enum ruling ruling = interpret(self, from);
        if (ruling != RULED_YES)
            return ruling;
        *span = in_characters(self, from, self->found);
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

/* The DFA matcher takes no back-references. */
static enum ruling find_exhaustively(struct pcre_oracle *self, size_t from, struct span *span)
{
    self->longest = (struct span){0, 0};
    pcre2_set_callout(self->context, note_match, &self->longest);
    enum ruling ruling = interpret(self, from);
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
    if (self->backrefs)
        return find_exhaustively(self, from, span);
    enum ruling ruling = run_dfa(self, from, PCRE2_NOTEMPTY);
    if (ruling == RULED_YES)
        *span = in_characters(self, from, self->found);
    return ruling;
}

static void pcre_destroy(struct oracle *oracle)
{
    struct pcre_oracle *self = (struct pcre_oracle *)oracle;
    pcre2_code_free(self->code);

    pcre2_match_context_free(self->context);
    free(self);
}

/* Its optimisations are off, as is its JIT: they have had wrong answers. */
static pcre2_code *compile(const struct pcre_oracle *self, const struct trial *trial, bytes *text)
{
    uint32_t options = PCRE2_DOLLAR_ENDONLY | PCRE2_NO_AUTO_POSSESS | PCRE2_NO_DOTSTAR_ANCHOR;
    if (trial->dialect.syntax != SYNTAX_FIXED)
        options |= PCRE2_NO_START_OPTIMIZE;
    if (trial->dialect.encoding != ENCODING_BYTES)
        options |= PCRE2_UTF;
    if (self->perl && trial->dialect.ignore_case)
        options |= PCRE2_CASELESS;
    if (self->backrefs && !self->perl)
        bytes_add_text(text, "(?C1)");
    int cause;
    size_t offset;
    return pcre2_compile(text->items, text->count, options, &cause, &offset, NULL);
}

struct oracle *pcre_oracle_new(const struct trial *trial, const struct tree *tree,
                               const repertoire *present)
{
    struct pcre_oracle *self = allocate(1, sizeof *self);
    self->oracle = (struct oracle){pcre_test, pcre_find, pcre_destroy};
    self->perl = trial->dialect.syntax == SYNTAX_PERL;
    self->backrefs = node_any(tree->root, node_is_backref);

    self->context = pcre2_match_context_create(NULL);
    if (!self->context)
        die("out of memory");
    pcre2_set_match_limit(self->context, MATCH_LIMIT);
    bytes text = {0};
    spell_for_pcre(&text, trial, tree, present);
    self->code = compile(self, trial, &text);
    free(text.items);
    if (self->code)
        return &self->oracle;
    pcre_destroy(&self->oracle);
    return NULL;
}
