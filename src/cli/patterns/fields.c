#include "cli/patterns/fields.h"

#include <errno.h>
#include <stdlib.h>

#include "cli/patterns/caret.h"
#include "cli/patterns/patterns.h"
#include "cli/patterns/text_file.h"

static bool refuse_text(const struct command *command, int key, const char *text,
                        const struct error *error)
{
    if (error->offset == ERROR_NOWHERE)
        return complain(command, "%s", error->message);
    complain(command, "--%s: %s", option_find(key)->name, error->message);
    caret_print((struct pattern){(const uint8_t *)text, strlen(text)}, error->offset, ENCODING_UTF8,
                stderr);
    return false;
}

static bool read_list(struct search_options *search, const char *text, struct error *error)
{
    for (size_t at = 0;; at++) {
        at += strspn(text + at, " ");
        if (!VECTOR_PUSH(&search->fields, (struct field){0}))
            return error_no_memory(error);
        if (!field_parse_name(&search->fields.items[search->fields.count - 1], text, &at, ",",
                              error))
            return false;
        if (!text[at])
            return true;
    }
}

static bool read_delimiter(struct command *command, const struct given_option *given)
{
    const char *text = strcmp(given->value, "\\t") ? given->value : "\t";
    struct value delimiter = command->search.delimiter =
        (struct value){(const uint8_t *)text, strlen(text)};
    return (delimiter.size && *text != '"' &&
            text_decode(ENCODING_UTF8, delimiter.text, delimiter.text + delimiter.size).size ==
                delimiter.size) ||
           refuse_value(command, given, "one character other than a double quote, or \\t");
}

bool fields_read_option(struct command *command, const struct given_option *given)
{
    struct search_options *search = &command->search;
    __typeof__(&search->table_shape.measures) measures = &search->table_shape.measures;
    int key = given->spec->key;
    struct error error;
    bool read;
    if (key == OPTION_DELIMITER)
        return read_delimiter(command, given);
    if (key == OPTION_WHERE)
        read = VECTOR_PUSH(&search->where, (struct where_test){0})
                   ? field_test_parse(&search->where.items[search->where.count - 1].test,
                                      given->value, &error)
                   : error_no_memory(&error);
    else if (key == OPTION_MEASURE)
        read = VECTOR_PUSH(measures, (struct measure){0})
                   ? measure_parse(&measures->items[measures->count - 1], given->value, &error)
                   : error_no_memory(&error);
    else
        read = read_list(search, given->value, &error);
    return read || refuse_text(command, key, given->value, &error);
}

bool fields_are_named(const struct command *command)
{
    return search_field(&command->search, 0);
}

/* The key of the option that names the field of this index. */
static int option_of_field(const struct search_options *search, size_t index)
{
    return index < search->where.count                          ? OPTION_WHERE
           : index < search->where.count + search->fields.count ? OPTION_FIELD
                                                                : OPTION_MEASURE;
}

/* The key of an option that asks for anything but lines, or 0. */
static int other_report(const struct command *command)
{
    if (command->own_report && command->own_report != OPTION_JSON)
        return command->own_report;
    return command->listing ? command->listing : command->count ? 'c' : 0;
}

static bool check_field_option(const struct command *command)
{
    const struct style *style = &command->search.style;
    int other = other_report(command);
    if (other == OPTION_MEASURE)
        return complain(
            command,
            "--measure with --field needs --tally, which makes a row for each value of the field");
    other = style->only_matching        ? 'o'
            : command->replacement_text ? OPTION_REPLACE
            : style->excerpts           ? OPTION_EXCERPT
            : other == OPTION_TALLY     ? 0
                                        : other;
    return !other || refuse_pair(command, OPTION_FIELD, other);
}

static bool check_measure_option(struct command *command)
{
    int own = command->own_report;
    int other = own == OPTION_JSON || own == OPTION_TOTAL ? own
                : command->listing                        ? command->listing
                : command->count                          ? 'c'
                                                          : 0;
    if (!other && own != OPTION_TALLY)
        other = command->search.style.only_matching ? 'o'
                : command->replacement_text         ? OPTION_REPLACE
                                                    : 0;
    command->own_report = own ? own : OPTION_MEASURE;
    return !other || refuse_pair(command, OPTION_MEASURE, other);
}

/* Without -e, the first operand is a file. If it is not there, it was probably meant as a pattern.
 */
static bool check_without_pattern(const struct command *command)
{
    const struct search_options *search = &command->search;
    const char *option = option_find(option_of_field(search, 0))->name;
    int own = command->own_report;
    int key = search->style.only_matching ? 'o'
              : command->replacement_text ? OPTION_REPLACE
              : search->style.which       ? OPTION_WHICH
              : own == OPTION_COUNT_EACH || (own == OPTION_TALLY && !search->fields.count) ? own
                                                                                           : 0;
    const char *first = search->walk.operand_count ? *search->walk.operands : "-";
    struct stat status;
    if (strcmp(first, "-") != 0 && !search->follow && stat(first, &status) && errno != EACCES)
        return complain(command,
                        "%s: %s; with --%s every operand is a file, and a pattern is given by -e",
                        first, strerror(errno), option);
    return !key ||
           complain(command, "--%s needs a pattern, which with --%s is given by -e%s",
                    option_find(key)->name, option, key == OPTION_TALLY ? ", or else --field" : "");
}

bool fields_check(struct command *command)
{
    struct search_options *search = &command->search;
    if ((search->table_shape.measures.count && !check_measure_option(command)) ||
        (search->fields.count && !check_field_option(command)))
        return false;
    if (search->passthru && (other_report(command) || search->merge))
        return refuse_pair(command, OPTION_PASSTHRU,
                           search->merge ? OPTION_MERGE : other_report(command));
    search->rows_of_matches = command->own_report == OPTION_TALLY && !search->fields.count;
    const struct field *field;
    for (size_t i = 0; (field = search_field(search, i)); i++) {
        int key = option_of_field(search, i);
        if (field->kind == FIELD_GROUP && search->lacks_pattern)
            return complain(
                command, "--%s: %.*s is part of a match, but there is no pattern; give one by -e",
                option_find(key)->name, (int)field->spelling.size,
                (const char *)field->spelling.text);
        if (field->kind == FIELD_GROUP && key != OPTION_WHERE && search->invert)
            return complain(command,
                            "--%s of a group and -v (--invert-match) cannot be used together",
                            option_find(key)->name);
        search->rows_of_matches |= field->kind == FIELD_GROUP && key != OPTION_WHERE;
    }
    return !search->lacks_pattern || check_without_pattern(command);
}

bool fields_number_groups(struct command *command)
{
    struct field *field;
    for (size_t i = 0; (field = search_field(&command->search, i)); i++) {
        struct template_group group = {(const char *)field->name, field->size,
                                       field->number < UINT32_MAX ? (uint32_t)field->number
                                                                  : UINT32_MAX};
        if (field->kind != FIELD_GROUP || (!group.name && !group.number))
            continue;
        command->match.group_user = command->replacement_text ? "--replace or a field" : "a field";
        if (!template_add_group(&command->replacement, group, &field->group))
            return enough_memory(command, false);
    }
    return true;
}

static bool load_list(const struct command *command, struct field_test *test)
{
    struct source_options options = command->search.reader.source;
    options.encoding = NULL;
    options.growing = options.strip_ansi = options.null_data = false;
    struct text_file file;
    struct error error;
    size_t line;
    if (!text_file_read(&file, test->list_file, &options, &error))
        return complain(command, "%s: %s", test->list_file, error.message);
    return field_test_add_list(test, file.text, file.size, &line, &error) ||
           complain(command, "%s:%zu: %s", test->list_file, line, error.message);
}

/* Lets the report take the value of a field from a test that has found it. */
static void share_values(struct search_options *search)
{
    struct field *field;
    for (size_t i = search->where.count;
         tuning_allows(&search->reader.tuning, FAST_STRUCTURE) && (field = search_field(search, i));
         i++)
        for (size_t k = 0; k < search->where.count && !field->test; k++)
            if (field_equals(field, search_field(search, k)))
                field->test = search_field(search, k)->test = k + 1;
}

bool fields_compile(struct command *command)
{
    struct search_options *search = &command->search;
    struct error error;
    struct warnings warnings = patterns_warnings(command);
    share_values(search);
    for (size_t i = 0; i < search->where.count; i++) {
        struct where_test *where = &search->where.items[i];
        if (where->test.list_file && !load_list(command, &where->test))
            return false;
        if (!where_compile(where, &command->match, search->delimiter.text, &warnings, &error))
            return refuse_text(command, OPTION_WHERE, where->test.spelling, &error);
    }
    return true;
}

void fields_free(struct command *command)
{
    struct search_options *search = &command->search;
    table_free(search->table);
    for (size_t i = 0; i < search->where.count; i++)
        where_free(&search->where.items[i]);
    for (size_t i = 0; i < search->fields.count; i++)
        free(search->fields.items[i].name);
    for (size_t i = 0; i < search->table_shape.measures.count; i++)
        measure_free(&search->table_shape.measures.items[i]);
    free(search->where.items);
    free(search->fields.items);
    free(search->table_shape.measures.items);
}
