#include "output/json.h"

/* The schema asks for times, but the same search must always print the same bytes. */
#define NO_TIME "{\"secs\":0,\"nanos\":0,\"human\":\"0.000000s\"}"

static void put_base64(const uint8_t *bytes, size_t size, struct buffer *out)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        size_t count = size - at < 3 ? size - at : 3;
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++)
            bits |= (uint32_t)bytes[at + i] << (16 - 8 * i);
        char group[4] = {'=', '=', '=', '='};
        for (size_t i = 0; i <= count; i++)
            group[i] = digits[bits >> (18 - 6 * i) & 63];
        buffer_put(out, group, sizeof group);
    }
}

static void put_escape(uint8_t byte, struct buffer *out)
{
    static const char named[] = "\"\\\b\f\n\r\t";
    static const char hex[] = "0123456789abcdef";
    const char *found = memchr(named, byte, sizeof named - 1);
    if (found)
        buffer_put(out, (char[]){'\\', "\"\\bfnrt"[found - named]}, 2);
    else
        buffer_put(out, (char[]){'\\', 'u', '0', '0', hex[byte >> 4], hex[byte & 15]}, 6);
}

/* Whether any of the eight bytes at `bytes` is a control byte, a quote or a backslash. */
static bool any_needs_escape(const uint8_t *bytes)
{
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    uint64_t borrows =
        (word - ones * ' ') | ((word ^ ones * '"') - ones) | ((word ^ ones * '\\') - ones);
    return borrows & ~word & ones * 0x80;
}

static void put_escaped(const uint8_t *text, size_t size, struct buffer *out)
{
    size_t plain = 0;
    for (size_t at = 0; at < size;) {
        if (size - at >= 8 && !any_needs_escape(text + at)) {
            at += 8;
            continue;
        }
        while (at < size && text[at] >= ' ' && text[at] != '"' && text[at] != '\\')
            at++;
        if (at < size) {
            buffer_put(out, text + plain, at - plain);
            put_escape(text[at], out);
            plain = ++at;
        }
    }
    buffer_put(out, text + plain, size - plain);
}

static void put_data(const uint8_t *bytes, size_t size, struct buffer *out)
{
    if (utf8_valid_prefix(bytes, size) == size) {
        buffer_put_string(out, "{\"text\":\"");
        put_escaped(bytes, size, out);
    } else {
        buffer_put_string(out, "{\"bytes\":\"");
        put_base64(bytes, size, out);
    }
    buffer_put_string(out, "\"}");
}

void json_text(const uint8_t *text, size_t size, struct buffer *out)
{
    if (!text) {
        buffer_put_string(out, "null");
    } else if (utf8_valid_prefix(text, size) < size) {
        put_data(text, size, out);
    } else {
        buffer_put_byte(out, '"');
        put_escaped(text, size, out);
        buffer_put_byte(out, '"');
    }
}

static inline void put_field(const char *key, uint64_t number, struct buffer *out)
{
    buffer_put_string(out, ",\"");
    buffer_put_string(out, key);
    buffer_put_string(out, "\":");
    buffer_put_number(out, number);
}

static void open_message(const char *type, const struct label *label, struct buffer *out)
{
    buffer_put_string(out, "{\"type\":\"");
    buffer_put_string(out, type);
    buffer_put_string(out, "\",\"data\":{\"path\":");
    put_data((const uint8_t *)label->name, label->size, out);
}

void json_begin(const struct label *label, struct buffer *out)
{
    open_message("begin", label, out);
    buffer_put_string(out, "}}\n");
}

void json_line(const struct style *style, const struct label *label,
               const struct printed_line *line, const struct json_fields *fields,
               struct buffer *scratch, struct buffer *out)
{
    size_t start = line->place.start;
    open_message(line->selected ? "match" : "context", label, out);
    buffer_put_string(out, ",\"lines\":");
    put_data(line->block + start, line->place.end - start + !line->unterminated, out);
    put_field("line_number", line->number, out);
    put_field("absolute_offset", line->offset, out);
    buffer_put_string(out, ",\"submatches\":[");
    for (size_t i = 0; i < line->span_count; i++) {
        struct span match = line->spans[i];
        if (i)
            buffer_put_byte(out, ',');
        buffer_put_string(out, "{\"match\":");
        put_data(line->block + match.start, match.end - match.start, out);
        if (line_replaces(style, line, i)) {
            scratch->size = 0;
            print_replacement(style, line, i, scratch);
            out->failed |= scratch->failed;
            buffer_put_string(out, ",\"replacement\":");
            put_data(scratch->size ? scratch->bytes : line->block, scratch->size, out);
        }
        put_field("start", match.start - start, out);
        put_field("end", match.end - start, out);
        if (fields && fields->of_matches)
            fields->put(fields->context, line, i, out);
        buffer_put_byte(out, '}');
    }
    if (line->pattern_count) {
        buffer_put_string(out, "],\"patterns\":[");
        print_pattern_numbers(line, out);
    }
    buffer_put_byte(out, ']');
    if (fields)
        fields->put(fields->context, line, 0, out);
    buffer_put_string(out, "}}\n");
}

static void close_with_stats(const struct json_stats *stats, struct buffer *out)
{
    buffer_put_string(out, ",\"stats\":{\"elapsed\":" NO_TIME);
    put_field("searches", stats->searches, out);
    put_field("searches_with_match", stats->searches_with_match, out);
    put_field("bytes_searched", stats->bytes_searched, out);
    put_field("bytes_printed", stats->bytes_printed, out);
    put_field("matched_lines", stats->matched_lines, out);
    put_field("matches", stats->matches, out);
    buffer_put_string(out, "}}}\n");
}

void json_end(const struct label *label, const struct json_stats *stats, uint64_t binary_offset,
              struct buffer *out)
{
    open_message("end", label, out);
    if (binary_offset == UINT64_MAX)
        buffer_put_string(out, ",\"binary_offset\":null");
    else
        put_field("binary_offset", binary_offset, out);
    close_with_stats(stats, out);
}

void json_summary(const struct json_stats *stats, struct buffer *out)
{
    buffer_put_string(out, "{\"type\":\"summary\",\"data\":{\"elapsed_total\":" NO_TIME);
    close_with_stats(stats, out);
}
