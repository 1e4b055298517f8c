#include "field/tokens.h"

#include <string.h>

size_t token_object_start(struct value line)
{
    for (size_t at = 0; at < line.size; at++) {
        const uint8_t *brace =
            line.text[at] == '{' ? line.text + at : memchr(line.text + at, '{', line.size - at);
        if (!brace)
            break;
        at = (size_t)(brace - line.text);
        size_t next = skip_json_space(line, at + 1);
        if (next < line.size && line.text[next] == '"')
            return at;
    }
    return line.size;
}

static bool ends_json_word(uint8_t byte)
{
    return byte <= ' ' || byte == ',' || byte == '"' || (byte | CASE_BIT) == '{' ||
           (byte | CASE_BIT) == '}';
}

struct token token_of_json(const struct structure_kernels *kernels, struct value line, size_t at)
{
    uint8_t first = at < line.size ? line.text[at] : 0;
    struct token token = {.place = {at, at}, .is_string = first == '"'};
    if (token.is_string) {
        token.place.end =
            kernels->string_end(line.text, ++token.place.start, line.size, &token.escaped);
        token.is_cut = token.place.end == line.size;
        token.end = token.place.end + !token.is_cut;
        return token;
    }
    bool is_nested = first == '{' || first == '[';
    if (is_nested)
        at = kernels->next_member(line.text, at + 1, line.size, (struct value){0});
    while (!is_nested && at < line.size && !ends_json_word(line.text[at]))
        at++;
    token.is_cut = at == line.size;
    token.end = token.place.end = at + (is_nested && !token.is_cut);
    return token;
}

bool token_object_has_key(const struct structure_kernels *kernels, struct value line, size_t at)
{
    at = skip_json_space(line, token_of_json(kernels, line, skip_json_space(line, at + 1)).end);
    return at < line.size && line.text[at] == ':';
}

/* Where the word ends without its final commas and semicolons, and without the final quotes and
   brackets that it did not open. */
static size_t trim_word(const uint8_t *text, struct span word)
{
    static const char closing[] = ")]}',;", opening[] = "([{";
    size_t end = word.end;
    while (end > word.start && !is_ascii_letter(text[end - 1]) &&
           (text[end - 1] < '0' || text[end - 1] > '9') &&
           memchr(closing, text[end - 1], sizeof closing - 1))
        end--;
    if (end == word.end)
        return end;
    size_t open[sizeof closing] = {0}, kept = end;
    for (size_t at = word.start; at < word.end; at++) {
        const char *opens = memchr(opening, text[at], sizeof opening - 1);
        const char *closes = memchr(closing, text[at], sizeof closing - 1);
        if (closes && open[closes - closing]) {
            open[closes - closing]--;
            kept = at < end ? kept : at + 1;
        } else if (opens || text[at] == '\'') {
            open[opens ? opens - opening : closes - closing]++;
        }
    }
    return kept;
}

struct token token_of_pair(const struct structure_kernels *kernels, struct value line, size_t at,
                           size_t object)
{
    if (at < line.size && (at == object || line.text[at] == '"'))
        return token_of_json(kernels, line, at);
    size_t end = at;
    for (; end < line.size; end++) {
        /* Subtracting borrows into the top bit of the first byte that is a space or less. */
        const uint64_t ones = UINT64_MAX / 255, word = word_at(line.text + end);
        uint64_t low = (word - ones * '!') & ~word & ones * 0x80;
        end += low ? bits_lowest(low) / 8 : sizeof word - 1;
        if (low && is_blank(line.text[end]))
            break;
    }
    end = end < line.size ? end : line.size;
    return (struct token){{at, trim_word(line.text, (struct span){at, end})}, .end = end};
}

/* The number of a \uHHHH at `at`, or UINT32_MAX. */
static uint32_t code_at(struct value string, size_t at)
{
    if (string.size - at < sizeof "\\uHHHH" - 1 || string.text[at] != '\\' ||
        string.text[at + 1] != 'u')
        return UINT32_MAX;
    uint32_t code = 0;
    for (size_t i = at + 2; i < at + 6; i++) {
        uint32_t digit = string.text[i] - (uint32_t)'0',
                 letter = (string.text[i] | CASE_BIT) - (uint32_t)'a';
        if (digit > 9 && letter > 5)
            return UINT32_MAX;
        code = code << 4 | (digit <= 9 ? digit : letter + 10);
    }
    return code;
}

/* An escape that JSON lacks stays as it is, and half a surrogate pair becomes U+FFFD. */
size_t token_decode_one(struct value string, size_t *at, uint8_t out[UTF8_LONGEST])
{
    static const char names[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    uint32_t code = code_at(string, *at);
    if (code != UINT32_MAX) {
        *at += 6;
        uint32_t low = code_at(string, *at);
        if (code >> 10 == 0xD800 >> 10 && low >> 10 == 0xDC00 >> 10) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
            *at += 6;
        }
        return utf8_encode(utf8_can_encode(code) ? code : 0xFFFD, out);
    }
    *out = string.text[(*at)++];
    const char *name = *out == '\\' && *at < string.size
                           ? memchr(names, string.text[*at], sizeof names - 1)
                           : NULL;
    if (name) {
        *out = (uint8_t)meanings[name - names];
        ++*at;
    }
    return 1;
}

struct value token_decode(struct field_reader *reader, size_t level, struct value string)
{
    if (!VECTOR_RESERVE(&reader->decoded[level], string.size + BLOCK_PAD)) {
        reader->failed = true;
        return (struct value){0};
    }
    uint8_t *to = reader->decoded[level].items;
    size_t size = 0;
    for (size_t at = 0; at < string.size;)
        if (string.text[at] == '\\')
            size += token_decode_one(string, &at, to + size);
        else
            to[size++] = string.text[at++];
    return (struct value){to, size};
}

struct value field_decode(struct field_reader *reader, struct value string)
{
    return token_decode(reader, 0, string);
}
