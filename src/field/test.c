#include "field/test.h"

#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

static bool refuse(struct error *error, size_t offset, const char *cause)
{
    error_set(error, "%s", cause);
    error->offset = offset;
    return false;
}

static struct value trimmed(struct value text)
{
    while (text.size && (*text.text == ' ' || *text.text == '\t'))
        text = (struct value){text.text + 1, text.size - 1};
    while (text.size && text.text[text.size - 1] && strchr(BLANKS "\r", text.text[text.size - 1]))
        text.size--;
    return text;
}

/* On failure error->offset counts from the entry. */
static bool add_entry(struct field_test *test, struct value entry, struct error *error)
{
    enum address_entry kind = address_set_add(&test->networks, entry, error);
    return kind == ENTRY_IS_NETWORK ||
           (kind == ENTRY_IS_TEXT &&
            (VECTOR_PUSH(&test->texts, value_unquoted(entry)) || error_no_memory(error)));
}

/* Commas separate the entries, unless a backslash or double quotes protect them. */
static bool parse_list(struct field_test *test, struct error *error)
{
    const char *text = test->spelling;
    uint8_t *to = test->storage = malloc(strlen(text) + 1);
    if (!to)
        return error_no_memory(error);
    for (size_t at = test->operand;; at++) {
        size_t start = at += strspn(text + at, BLANKS);
        struct value entry = {to, 0};
        for (bool quoted = false; text[at] && (quoted || text[at] != ','); at++) {
            quoted = text[at] == '"' ? at == start : quoted;
            at += text[at] == '\\' && text[at + 1] == ',';
            to[entry.size++] = (uint8_t)text[at];
        }
        to += entry.size;
        if (!entry.size)
            return refuse(error, at,
                          "an entry of the list is missing; an empty one is written \"\"");
        if (!add_entry(test, trimmed(entry), error)) {
            error->offset += error->offset == ERROR_NOWHERE ? 0 : start;
            return false;
        }
        if (!text[at])
            return address_set_seal(&test->networks) || error_no_memory(error);
    }
}

/* A # within a word is part of it, as in a URL, unless an address or a network comes before it. */
static struct value without_comment(struct value line)
{
    size_t address = 0;
    while (address < line.size && line.text[address] != '/' && line.text[address] != '#')
        address++;
    uint128 unused;
    const uint8_t *mark = memchr(line.text, '#', line.size);
    bool is_address = mark && address_parse((struct value){line.text, address}, &unused);
    for (size_t at = 0; mark && at < line.size; at++)
        if (line.text[at] == '#' &&
            (is_address || !at || line.text[at - 1] == ' ' || line.text[at - 1] == '\t'))
            return trimmed((struct value){line.text, at});
    return line;
}

bool field_test_add_list(struct field_test *test, uint8_t *text, size_t size, size_t *line,
                         struct error *error)
{
    test->storage = text;
    *line = 1;
    for (size_t at = 0; at < size; ++*line) {
        const uint8_t *newline = memchr(text + at, '\n', size - at);
        size_t end = newline ? (size_t)(newline - text) : size;
        struct value entry = without_comment(trimmed((struct value){text + at, end - at}));
        if (entry.size && !add_entry(test, entry, error))
            return false;
        at = end + 1;
    }
    return address_set_seal(&test->networks) || error_no_memory(error);
}

static bool parse_operand(struct field_test *test, bool is_list, struct error *error)
{
    const char *text = test->spelling + test->operand;
    struct value operand = {(const uint8_t *)text, strlen(text)};
    if (is_list && *text == '@') {
        test->list_file = text + 1;
        return text[1] || refuse(error, test->operand + 1, "the name of a file is missing");
    }
    if (is_list)
        return parse_list(test, error);
    if (test->kind == TEST_ORDER)
        return number_parse(trimmed(operand), &test->bound) ||
               refuse(error, test->operand, "a number is expected here, such as 500, 1.5s or 10MB");
    return VECTOR_PUSH(&test->texts,
                       test->kind == TEST_TEXTS ? value_unquoted(operand) : operand) ||
           error_no_memory(error);
}

bool field_test_parse(struct field_test *test, const char *text, struct error *error)
{
    static const struct {
        const char *spelling;
        enum test_kind kind;
        unsigned orders;
    } operators[] = {
        {"==", TEST_TEXTS, 0},
        {"=", TEST_TEXTS, 0},
        {"!=", TEST_TEXTS, 0},
        {"<=", TEST_ORDER, ORDER_LESS | ORDER_EQUAL},
        {"<", TEST_ORDER, ORDER_LESS},
        {">=", TEST_ORDER, ORDER_GREATER | ORDER_EQUAL},
        {">", TEST_ORDER, ORDER_GREATER},
        {"~", TEST_PATTERN, 0},
        {"!~", TEST_PATTERN, 0},
        {"in", TEST_TEXTS, 0},
        {"!in", TEST_TEXTS, 0},
    };
    size_t at = strspn(text, BLANKS);
    *test = (struct field_test){.spelling = text, .negated = text[at] == '!'};
    at += test->negated;
    at += strspn(text + at, BLANKS);
    if (!field_parse_name(&test->field, text, &at, BLANKS "=!<>~,", error))
        return false;
    at += strspn(text + at, BLANKS);
    if (!text[at])
        return true;
    if (test->negated)
        return refuse(error, at, "!F takes no operator; write F!=TEXT, F!~PATTERN or F !in LIST");
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++) {
        size_t size = strlen(operators[i].spelling), end = at + size;
        bool is_list = operators[i].spelling[size - 1] == 'n';
        if (strncmp(text + at, operators[i].spelling, size) != 0 ||
            (is_list && !strchr(BLANKS, text[end])))
            continue;
        if (operators[i].kind == TEST_TEXTS && text[end] && strchr("<>=~", text[end]) &&
            (!text[end + 1] || !is_ascii_letter((uint8_t)text[end + 1]) || text[end] != '<'))
            return refuse(
                error, at,
                "there is no such operator; write <=, >= or ~, or put the text in double quotes");
        test->kind = operators[i].kind;
        test->orders = operators[i].orders;
        test->negated = text[at] == '!';
        test->operand = end + strspn(text + end, BLANKS);
        return parse_operand(test, is_list, error);
    }
    return refuse(error, at, "an operator is expected here: = != < <= > >= ~ !~ in or !in");
}

void field_test_free(struct field_test *test)
{
    free(test->field.name);
    free(test->texts.items);
    free(test->storage);
    address_set_free(&test->networks);
}

static enum verdict test_order(const struct field_test *test, struct value value)
{
    struct number number;
    if (!number_parse(value, &number) || number.kind != test->bound.kind)
        return number_is_placeholder(value) ? VERDICT_FAILS : VERDICT_NO_NUMBER;
    int order = number.exponent == test->bound.exponent
                    ? (number.digits > test->bound.digits) - (number.digits < test->bound.digits)
                    : number_compare(&number, &test->bound);
    return test->orders >> (order + 1) & 1 ? VERDICT_PASSES : VERDICT_FAILS;
}

enum verdict field_test_value(const struct field_test *test, struct value value)
{
    if (!value.text)
        return VERDICT_MISSING;
    if (test->kind == TEST_ORDER)
        return test_order(test, value);
    if (test->kind == TEST_PRESENCE)
        return VERDICT_PASSES;
    bool found = !address_set_is_empty(&test->networks) && address_set_has(&test->networks, value);
    if (!found && test->uses_matcher)
        return VERDICT_TO_MATCHER;
    for (size_t i = 0; !found && i < test->texts.count; i++)
        found = test->texts.items[i].size == value.size &&
                !memcmp(test->texts.items[i].text, value.text, value.size);
    return found != test->negated ? VERDICT_PASSES : VERDICT_FAILS;
}
