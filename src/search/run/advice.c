#include "search/run/advice.h"

void advice_note_member(struct outcome *outcome, const struct source_facts *facts,
                        const struct search_options *options)
{
    static const char journal_signature[] = "LPKSHHRH";
    size_t size = sizeof journal_signature - 1;
    outcome->has_ansi |= facts->has_ansi;
    outcome->is_journal = facts->first_size > size &&
                          !memcmp(facts->first_block, journal_signature, size) &&
                          memchr(facts->first_block, '\0', facts->first_size);
    outcome->needs_no_z |= options->reader.source.null_data && facts->packed && facts->first_size &&
                           !memchr(facts->first_block, '\0', facts->first_size);
}

static void advise(const struct search_options *options, struct sink *sink, enum notice_kind kind,
                   const struct label *label, const char *text)
{
    if (!notice_is_wanted(options->notices, kind))
        return;
    sink_flush(sink);
    notice_at(options->notices, kind, (struct notice_place){label->name, 0}, "%s", text);
}

void advise_on_member(const struct input *input, const struct search_options *options,
                      struct sink *sink)
{
    if (input->outcome.is_journal)
        advise(options, sink, NOTICE_JOURNAL, &input->member_label,
               "this is a systemd journal, whose packed entries are not searched; read it with "
               "journalctl -o json | bsgrep");
}

#define NOT_UTF8(more)                                                                             \
    "nothing is selected, and this input is not UTF-8; " more "name its encoding with --encoding"

void advise_on_input(const struct input *input, const struct search_options *options,
                     struct sink *sink)
{
    const struct outcome *outcome = &input->outcome;
    const struct label *label = &input->label;
    if (outcome->fault.kind)
        return;
    if (outcome->needs_no_z)
        advise(options, sink, NOTICE_NEEDLESS_Z, label,
               "-z makes NUL the end of a line; no option is needed to read compressed input");
    /* What is new in a log may begin and end anywhere in a record. */
    if (outcome->lacks_record_start && outcome->read_to_end && !input->log)
        advise(options, sink, NOTICE_NO_RECORD_START, label,
               "--record-start matches no line, so this input is all one record");
    if (outcome->not_utf8 && !outcome->stats.matched_lines)
        advise(options, sink, NOTICE_NOT_UTF8, label,
               options->style.encoding == ENCODING_UTF8
                   ? NOT_UTF8("if it is not Windows-1252 either, ")
                   : NOT_UTF8(""));
    if (outcome->has_ansi && !outcome->stats.matched_lines)
        advise(options, sink, NOTICE_COLOR_CODES, label,
               "nothing is selected, and this input has colour codes; --strip-ansi removes them "
               "before matching");
}
