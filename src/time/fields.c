#include "time/fields.h"

#include "time/pieces.h"

static bool names_time(const uint8_t *key, size_t size)
{
#define IS(name) (size == sizeof(name) - 1 && !memcmp(key, name, sizeof(name) - 1))
    return IS("time") || IS("ts") || IS("t") || IS("timestamp") || IS("@timestamp") || IS("date");
#undef IS
}

static size_t find_byte(const struct fields *fields, size_t at, uint8_t byte)
{
    const uint8_t *found = memchr(fields->text + at, byte, fields->size - at);
    return found ? (size_t)(found - fields->text) : fields->size;
}

/* Moves past the string whose opening quote is next, and returns what it holds. */
static struct span pass_string(struct fields *fields)
{
    struct span inside = {fields->at + 1, fields->at};
    for (size_t escapes = 1; escapes % 2 && inside.end < fields->size;) {
        inside.end = find_byte(fields, inside.end + 1, '"');
        for (escapes = 0; fields->text[inside.end - escapes - 1] == '\\';)
            escapes++;
    }
    fields->at = inside.end + (inside.end < fields->size);
    return inside;
}

/* The next byte that is not blank, or the terminator. */
static uint8_t pass_blanks(struct fields *fields)
{
    while (is_blank(fields->text[fields->at]))
        fields->at++;
    return fields->text[fields->at];
}

/* Moves past the brace or comma that is next, a key and its colon. */
static bool pass_key(struct fields *fields, struct span *key)
{
    fields->at++;
    if (pass_blanks(fields) != '"')
        return false;
    *key = pass_string(fields);
    if (pass_blanks(fields) != ':')
        return false;
    fields->at++;
    pass_blanks(fields);
    return true;
}

/* Moves to the comma or brace that ends a field, from `depth` objects within its value. */
static void pass_value(struct fields *fields, size_t depth)
{
    while (fields->at < fields->size) {
        uint8_t byte = fields->text[fields->at];
        bool closes = byte == '}' || byte == ']';
        if (!depth && (closes || byte == ','))
            return;
        depth += (size_t)(byte == '{' || byte == '[') - closes;
        if (byte == '"')
            pass_string(fields);
        else
            fields->at++;
    }
}

bool fields_next_json(struct fields *fields, struct span *value)
{
    const uint8_t *text = fields->text;
    struct span key;
    while ((!fields->at || text[fields->at] == ',') && pass_key(fields, &key)) {
        bool wanted = names_time(text + key.start, key.end - key.start);
        size_t depth = 0;
        /* MongoDB wraps the value, as in {"$date":"..."}. */
        for (; wanted && text[fields->at] == '{'; depth++)
            wanted = pass_key(fields, &key) && text[key.start] == '$';
        *value = (struct span){fields->at, fields->at + is_digit(text[fields->at])};
        if (text[fields->at] == '"')
            *value = pass_string(fields);
        pass_value(fields, depth);
        if (wanted)
            return true;
    }
    return false;
}

size_t fields_key_size(const uint8_t *text)
{
    size_t size = 0;
    while (is_letter(text[size]) || text[size] == '_' || text[size] == '@' ||
           (size && (is_digit(text[size]) || text[size] == '.' || text[size] == '-')))
        size++;
    return size;
}

bool fields_next_logfmt(struct fields *fields, struct span *value)
{
    const uint8_t *text = fields->text;
    for (pass_blanks(fields); fields->at < fields->size; pass_blanks(fields)) {
        size_t size = fields_key_size(text + fields->at);
        bool has_value = text[fields->at + size] == '=';
        bool wanted = has_value && names_time(text + fields->at, size);
        fields->at += size + has_value;
        if (text[fields->at] == '"') {
            *value = pass_string(fields);
        } else {
            *value = (struct span){fields->at, find_byte(fields, fields->at, ' ')};
            fields->at = value->end;
        }
        if (wanted)
            return true;
    }
    return false;
}
