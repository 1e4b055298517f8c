#include "cli/patterns/patterns.h"

#include <errno.h>
#include <stdlib.h>

#include "base/os/strings.h"
#include "cli/advice/suggest.h"
#include "cli/locale.h"
#include "cli/patterns/caret.h"
#include "cli/patterns/text_file.h"

/* A list that is valid UTF-8 stays as it is under --encoding, which may describe only the inputs.
 */
static const char *encoding_of(const struct command *command, const struct text_file *file,
                               bool is_file)
{
    const char *named = command->search.reader.source.encoding;
    if (command->pattern_encoding || !is_file || !named)
        return command->pattern_encoding;
    return utf8_valid_prefix(file->text, file->size) == file->size ? NULL : named;
}

/* Sets `file` to the argument's patterns, and `origin->text` too if that must be freed. */
static bool fetch(const struct command *command, struct pattern_argument argument,
                  struct pattern_origin *origin, struct text_file *file, struct error *error)
{
    *file = (struct text_file){(uint8_t *)argument.text, strlen(argument.text)};
    if (argument.is_file) {
        struct source_options options = command->search.reader.source;
        options.encoding = NULL;
        options.growing = options.strip_ansi = false;
        if (!text_file_read(file, argument.text, &options, error))
            return false;
        origin->text = file->text;
    }
    const char *encoding = encoding_of(command, file, argument.is_file);
    if (!encoding)
        return true;
    if (!text_file_convert(file, file->text, file->size, encoding, error))
        return false;
    free(origin->text);
    origin->text = file->text;
    return true;
}

/* A file's last newline ends its last pattern, while an argument's begins an empty one. Where input
   has CRs at the ends of lines and padding at their starts, a file has them too. */
static bool split(struct patterns *patterns, const struct text_file *file, bool is_file,
                  bool as_log)
{
    for (size_t at = 0; at < file->size + !is_file;) {
        at += padding_size(file->text + at, file->size - at, (struct padding){as_log, as_log});
        if (as_log && at == file->size)
            break;
        struct pattern pattern = {file->text + at, 0};
        pattern.size = text_file_line(file, &at);
        if (as_log)
            pattern.size = size_without_crs(pattern.text, pattern.size);
        if (!VECTOR_PUSH(&patterns->list, pattern))
            return false;
    }
    return true;
}

static bool may_need_collation(const struct patterns *patterns, enum syntax syntax)
{
    const struct query_term *main = &patterns->query.terms.items[0];
    bool is_posix = syntax != SYNTAX_FIXED && syntax != SYNTAX_PERL;
    for (size_t i = is_posix ? 0 : main->count; i < patterns->list.count; i++)
        if (memmem(patterns->list.items[i].text, patterns->list.items[i].size, "[=", 2))
            return true;
    return false;
}

static bool refuse_list(const struct command *command, const char *file, const struct error *error)
{
    struct stat status;
    complain(command, "%s: %s", file, error->message);
    return strcmp(file, "-") != 0 && stat(file, &status) && errno == ENOENT &&
           suggest_follow(command);
}

static bool add_argument(struct patterns *patterns, const struct command *command,
                         struct pattern_argument argument)
{
    struct pattern_origin origin = {patterns->list.count, argument.is_file ? argument.text : NULL,
                                    NULL};
    if (!VECTOR_PUSH(&patterns->origins, origin))
        return complain(command, "memory exhausted");
    struct text_file file;
    struct error error;
    if (!fetch(command, argument, &patterns->origins.items[patterns->origins.count - 1], &file,
               &error))
        return origin.file ? refuse_list(command, origin.file, &error)
                           : complain(command, "%s", error.message);
    return split(patterns, &file, argument.is_file, argument.is_file && command->match.crlf) ||
           complain(command, "memory exhausted");
}

bool patterns_load(struct patterns *patterns, const struct command *command)
{
    __typeof__(&patterns->query.terms) terms = &patterns->query.terms;
    for (enum term_role role = ROLE_MAIN; role <= ROLE_RECORD_START; role++)
        for (size_t i = 0; i < command->patterns.count; i++) {
            if (command->patterns.items[i].role != role)
                continue;
            /* Each --and must match by itself. Of the other roles, any one pattern is enough. */
            bool joins =
                role != ROLE_AND && terms->count && terms->items[terms->count - 1].role == role;
            if (!joins && !VECTOR_PUSH(terms, (struct query_term){.role = role,
                                                                  .first = patterns->list.count}))
                return complain(command, "memory exhausted");
            if (!add_argument(patterns, command, command->patterns.items[i]))
                return false;
            struct query_term *term = &terms->items[terms->count - 1];
            term->count = patterns->list.count - term->first;
        }
    if (may_need_collation(patterns, command->match.dialect.syntax))
        locale_adopt_collation();
    /* Even an empty list needs an address. */
    if (!VECTOR_RESERVE(&patterns->list, 1))
        return complain(command, "memory exhausted");
    patterns->query.patterns = patterns->list.items;
    patterns->query.matches_all = command->search.lacks_pattern;
    return true;
}

static const struct pattern_origin *origin_of(const struct patterns *patterns, size_t pattern)
{
    const struct pattern_origin *origin = &patterns->origins.items[patterns->origins.count - 1];
    while (origin->first > pattern)
        origin--;
    return origin;
}

static void name_pattern(const void *patterns, size_t pattern, FILE *out)
{
    const struct pattern_origin *origin = origin_of(patterns, pattern);
    if (origin->file)
        (void)fprintf(out, "%s:%zu", origin->file, pattern - origin->first + 1);
    else
        (void)fprintf(out, "pattern %zu", pattern + 1);
}

void patterns_explain_plan(const struct patterns *patterns)
{
    query_explain(&patterns->query, &(struct pattern_names){name_pattern, patterns}, stdout);
}

static bool report(const struct patterns *patterns, const struct command *command,
                   const struct error *error)
{
    if (error->pattern == ERROR_NOWHERE)
        return complain(command, "%s", error->message);
    const struct pattern_origin *origin = origin_of(patterns, error->pattern);
    if (origin->file)
        complain(command, "%s:%zu: %s", origin->file, error->pattern - origin->first + 1,
                 error->message);
    else
        complain(command, "%s", error->message);
    if (!command->as_gnu && error->offset != ERROR_NOWHERE)
        caret_print(patterns->list.items[error->pattern], error->offset,
                    command->match.dialect.encoding, stderr);
    return false;
}

static void warn(void *context, enum warning_kind kind, const char *message)
{
    static const enum notice_kind notice_of[] = {
        [WARNING_ESCAPE_IN_BRACKETS] = NOTICE_ESCAPE_IN_BRACKETS,
        [WARNING_PERL_SYNTAX] = NOTICE_PERL_SYNTAX,
        [WARNING_NAMED_GROUP] = NOTICE_NAMED_GROUP,
    };
    const struct command *command = context;
    if (kind == WARNING_OF_GNU_GREP)
        complain(command, "warning: %s", message);
    else
        notice(command->search.notices, notice_of[kind], "%s", message);
}

struct warnings patterns_warnings(const struct command *command)
{
    return (struct warnings){warn, (void *)command};
}

bool patterns_compile(struct patterns *patterns, const struct command *command)
{
    struct warnings warnings = patterns_warnings(command);
    struct error error;
    const struct search_options *search = &command->search;
    /* Replacements and fields are of the main patterns alone. */
    bool of_main =
        search->style.replacement || (search->rows_of_matches && search_field(search, 0));
    enum and_spans and_spans = AND_SPANS_JOINED;
    if (of_main || plan_needs_of_options(search) & NEED_TESTED_MATCHES)
        and_spans = search->table || search->report == REPORT_FIELDS ||
                            (of_main && command->prints_only_matches)
                        ? AND_SPANS_NONE
                        : AND_SPANS_APART;
    if (!search->reader.source.raw)
        patterns->query.droppable = EDGE_BOM | (search->reader.terminator ? EDGE_NUL : 0);
    return query_compile(&patterns->query, &command->match, and_spans, &warnings, &error) ||
           report(patterns, command, &error);
}

bool patterns_explain(const struct patterns *patterns, const struct command *command)
{
    struct warnings warnings = patterns_warnings(command);
    struct error error;
    return explain_automaton((enum explanation)(command->explain - FORM_FOLLOW),
                             patterns->list.items, patterns->query.terms.items[0].count,
                             &command->match.dialect, &warnings, stdout, &error) ||
           report(patterns, command, &error);
}

/* Whether the escape whose backslash is at `at` is \xHH or \x{H..} for a code above 0x7F. */
static bool escapes_beyond_ascii(struct pattern pattern, size_t at)
{
    char escape[16] = {0};
    size_t left = pattern.size - at;
    memcpy(escape, pattern.text + at, left < sizeof escape ? left : sizeof escape - 1);
    bool braced = escape[2] == '{';
    if (!braced)
        escape[4] = '\0';
    return escape[1] == 'x' && strtoul(escape + 2 + braced, NULL, 16) > 0x7F;
}

bool patterns_go_beyond_ascii(const struct patterns *patterns, const struct command *command)
{
    bool has_escapes = command->match.dialect.syntax != SYNTAX_FIXED;
    for (size_t i = 0; i < patterns->list.count; i++) {
        struct pattern pattern = patterns->list.items[i];
        uint8_t seen = 0;
        for (size_t at = 0; at < pattern.size; at++)
            seen |= pattern.text[at];
        if (seen > 0x7F)
            return true;
        for (size_t at = 0; has_escapes && at < pattern.size; at++)
            if (pattern.text[at] == '\\' && escapes_beyond_ascii(pattern, at++))
                return true;
    }
    return false;
}

void patterns_free(struct patterns *patterns)
{
    query_free(&patterns->query);
    for (size_t i = 0; i < patterns->origins.count; i++)
        free(patterns->origins.items[i].text);
    free(patterns->origins.items);
    free(patterns->list.items);
}
