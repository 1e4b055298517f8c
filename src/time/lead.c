#include "time/lead.h"

#include "time/grammar/pieces.h"

static const char levels[] =
    " info warn error debug trace warning fatal notice critical crit err alert emerg panic severe "
    "fine finer finest config verbose inf wrn dbg trc ftl vrb log note success stdout stderr ";

/* Words of prose and of SQL, which do not name a program or a host. */
static const char joining_words[] =
    " at on in of to by is was for from since until till before after between than and or not the "
    "with as where set values select limit date timestamp expires expired expected got ";

/* Levels are padded to at most this width. */
enum { MOST_PADDING = 7 };

/* What has been met in a lead so far. */
struct lead_parts {
    size_t indent;
    size_t tokens;
    unsigned words, names;
    uint32_t first_word;
    bool starts_with_level;
    bool has_label; /* a word that ends in a colon, or has only its first letter in upper case */
    bool is_prose;  /* a joining word, a quote or a row of a table */
    bool is_value;  /* a bracket is open, or a comparison waits for its right side */
    bool is_nested; /* a round or curly bracket is open */
    bool names_error;
    bool has_bar;
};

static bool is_token_byte(uint8_t byte)
{
    return is_alphanumeric(byte) || byte > 0x7F || byte == '.' || byte == '-' || byte == '_' ||
           byte == ':' || byte == '/' || byte == '@';
}

static bool is_level(const uint8_t *text, size_t size)
{
    return size == 1 ? is_capital(*text) : is_among_words(text, size, levels);
}

static bool ends_with(const uint8_t *text, size_t size, const char *end)
{
    return size > strlen(end) && !memcmp(text + size - strlen(end), end, strlen(end));
}

static uint32_t hash_word(const uint8_t *text, size_t size)
{
    uint32_t hash = 1;
    for (size_t i = 0; i < size; i++)
        hash = hash * 31 + text[i];
    return hash;
}

static void add_token(struct lead_parts *parts, const uint8_t *text, size_t size)
{
    bool has_colon = text[size - 1] == ':', has_letter = false, is_name = false, has_small = false;
    while (size && !is_alphanumeric(text[size - 1]) && text[size - 1] <= 0x7F)
        size--;
    if (!size)
        return;
    for (size_t i = 0; i < size; i++) {
        has_letter |= is_letter(text[i]);
        has_small |= is_letter(text[i]) && !is_capital(text[i]);
        is_name |= is_digit(text[i]) || text[i] == '.' || text[i] == '/' || text[i] == '@';
    }
    parts->tokens++;
    parts->is_value = false;
    if (!has_letter)
        return;
    if (has_colon && (ends_with(text, size, "Error") || ends_with(text, size, "Exception"))) {
        parts->names_error = parts->is_prose = true;
    } else if (is_name) {
        parts->names++;
    } else if (is_level(text, size)) {
        parts->starts_with_level |= parts->tokens == 1;
    } else if (!weekday_named(text, size)) {
        parts->first_word = parts->words++ ? parts->first_word : hash_word(text, size);
        parts->has_label |= has_colon || (is_capital(*text) && has_small);
        /* "Date:" is a label, but "date" alone is prose. */
        parts->is_prose |= !has_colon && is_among_words(text, size, joining_words);
    }
}

/* The size of the group in brackets that `text` begins with, or 0 if it does not close. */
static size_t group_size(const uint8_t *text, size_t size)
{
    uint8_t opening = *text, closing = opening == '(' ? ')' : opening == '[' ? ']' : '}';
    size_t depth = 0;
    for (size_t at = 0; at < size; at++) {
        depth += text[at] == opening && (!at || text[at - 1] != ESCAPE);
        if (text[at] == closing && !--depth)
            return at + 1;
    }
    return 0;
}

/* Takes a byte that is in no token. */
static void add_mark(struct lead_parts *parts, const uint8_t *text, size_t at, size_t size)
{
    switch (text[at]) {
    case '(':
    case '{':
        /* "(2026-03-19 10:05:07): " is a header. */
        parts->is_nested |= text[at] == '{' || parts->tokens || at + 1 < size;
        break;
    case '"':
    case '\'':
    case '`':
        parts->is_prose |= parts->tokens || text[at] != '"' || at + 1 < size;
        break;
    case '|':
        /* The name of a container before a bar, as docker compose writes it, says nothing. */
        if (parts->tokens == 1 && !parts->has_bar)
            *parts = (struct lead_parts){.indent = parts->indent, .tokens = 1};
        parts->is_prose |= !parts->tokens;
        parts->has_bar = true;
        break;
    case '=':
    case '<':
    case '>':
        /* Neither "=====" nor "->" compares. */
        parts->is_value = parts->words + parts->names && text[at - 1] != '-' &&
                          text[at - 1] != text[at] &&
                          (text[at] == '=' || !is_token_byte(text[at - 1]));
        break;
    default:
        break;
    }
}

/* `end` holds the last two bytes of the lead, but for colour codes. */
static enum rank rank_unindented(const struct lead_parts *parts, const uint8_t end[2])
{
    bool is_quoted = end[1] == '"' || end[1] == '\'';
    uint8_t last = end[1] == '"' ? end[0] : end[1];
    bool has_text = parts->words || parts->names || parts->is_prose;
    if (parts->is_nested || parts->is_value)
        return RANK_VALUE;
    /* Earlier columns of CSV may hold anything. */
    if ((last == ',' || last == ';') && has_text)
        return RANK_LABEL;
    if (parts->is_prose)
        return last == '\t' ? RANK_LABEL : is_quoted ? RANK_VALUE : RANK_SENTENCE;
    if (parts->words > 1 || parts->has_label)
        return RANK_LABEL;
    return has_text ? RANK_NAME : RANK_HEADER;
}

struct lead lead_read(const uint8_t *text, size_t size)
{
    struct lead_parts parts = {0};
    uint8_t end[2] = {0};
    bool has_tab = false, has_begun = false;
    for (size_t at = 0, step; at < size; at += step) {
        uint8_t byte = text[at];
        step = colour_code_size(text + at);
        if (step && step <= size - at)
            continue;
        step = 1;
        if (byte == ' ' || (byte >= '\t' && byte <= '\r')) {
            parts.indent += !has_begun;
            has_tab |= !has_begun && byte != ' ';
        } else if (is_token_byte(byte)) {
            while (at + step < size && is_token_byte(text[at + step]))
                step++;
            add_token(&parts, text + at, step);
        } else if (is_one_of(byte, "[({") && (step = group_size(text + at, size - at))) {
            parts.starts_with_level |=
                !parts.tokens++ && step > 2 && is_level(text + at + 1, step - 2);
            parts.is_value = false;
        } else {
            step = 1;
            add_mark(&parts, text, at, size);
        }
        has_begun |= byte > ' ';
        end[0] = step > 1 ? text[at + step - 2] : end[1];
        end[1] = text[at + step - 1];
    }
    enum rank rank = rank_unindented(&parts, end);
    bool is_padded = parts.indent && !has_tab && parts.tokens && rank <= RANK_NAME;
    if (parts.indent && !(is_padded && parts.starts_with_level && parts.indent <= MOST_PADDING))
        rank = rank <= RANK_NAME ? RANK_INDENTED : RANK_INDENTED_TEXT;
    return (struct lead){
        rank,      parts.words,       parts.first_word,
        is_padded, parts.names_error, is_one_of(end[1], "._-/") && is_alphanumeric(end[0])};
}
