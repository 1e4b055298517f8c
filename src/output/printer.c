#include "output/printer.h"

/* A line while it is printed. */
struct pen {
    const struct style *style;
    const struct label *label;
    const struct printed_line *line;
    struct buffer *out;
    enum color_role line_color, match_color;
    uint8_t separator;
};

bool style_is_bare(const struct style *style, const struct label *label)
{
    return !label->shown && !style->numbers && !style->offsets && !style->which &&
           !style->colors.enabled && (style->only_matching || !style->excerpts);
}

bool style_is_simple(const struct style *style)
{
    return !style_shows_spans(style) && !style->offsets && !style->which && !style->initial_tab;
}

bool style_shows_spans(const struct style *style)
{
    return style->only_matching || style->excerpts || style->colors.enabled || style->replacement;
}

static inline void put_colored(const struct style *style, enum color_role role, const void *bytes,
                               size_t size, struct buffer *out)
{
    colors_start(&style->colors, role, out);
    buffer_put(out, bytes, size);
    colors_end(&style->colors, role, out);
}

static void put_name_field(const struct style *style, const struct label *label, uint8_t separator,
                           struct buffer *out)
{
    put_colored(style, COLOR_NAME, label->name, label->size, out);
    if (style->null_after_name)
        buffer_put_byte(out, 0);
    else
        put_colored(style, COLOR_SEPARATOR, &separator, 1, out);
}

static void put_number_field(const struct pen *pen, enum color_role role, uint64_t number)
{
    colors_start(&pen->style->colors, role, pen->out);
    buffer_put_padded(pen->out, number, pen->label->number_width);
    colors_end(&pen->style->colors, role, pen->out);
    put_colored(pen->style, COLOR_SEPARATOR, &pen->separator, 1, pen->out);
}

void print_pattern_numbers(const struct printed_line *line, struct buffer *out)
{
    for (size_t i = 0; i < line->pattern_count; i++) {
        if (i)
            buffer_put_byte(out, ',');
        buffer_put_number(out, line->patterns[i] + 1);
    }
}

/* The prefix for `part`, which is the line or a match in it. */
static void put_prefix(const struct pen *pen, struct span part)
{
    const struct style *style = pen->style;
    const struct printed_line *line = pen->line;
    if (pen->label->shown)
        put_name_field(style, pen->label, pen->separator, pen->out);
    if (style->numbers)
        put_number_field(pen, COLOR_LINE_NUMBER, line->number);
    if (style->offsets)
        put_number_field(pen, COLOR_OFFSET, line->offset + (part.start - line->place.start));
    if (line->pattern_count) {
        print_pattern_numbers(line, pen->out);
        put_colored(style, COLOR_SEPARATOR, &pen->separator, 1, pen->out);
    }
    if (style->initial_tab && part.end > part.start &&
        (pen->label->shown || style->numbers || style->offsets || line->pattern_count))
        buffer_put_byte(pen->out, '\t');
}

void print_replacement(const struct style *style, const struct printed_line *line, size_t span,
                       struct buffer *out)
{
    size_t count = style->replacement->groups.count;
    template_put(style->replacement, line->block, line->spans[span],
                 count ? line->groups + span * count : NULL, out);
}

static void put_match(const struct pen *pen, size_t span)
{
    struct span match = pen->line->spans[span];
    colors_start(&pen->style->colors, pen->match_color, pen->out);
    if (line_replaces(pen->style, pen->line, span))
        print_replacement(pen->style, pen->line, span, pen->out);
    else
        buffer_put(pen->out, pen->line->block + match.start, match.end - match.start);
    colors_end(&pen->style->colors, pen->match_color, pen->out);
}

/* `part` of the line, which holds the spans from `first` up to `last`. As in GNU grep, the line's
   colour starts anew before each match, and is ended only after the last. */
static void put_part(const struct pen *pen, struct span part, size_t first, size_t last)
{
    const struct colors *colors = &pen->style->colors;
    const uint8_t *text = pen->line->block;
    size_t at = part.start;
    for (size_t i = first;
         i < last && (colors->of[pen->match_color].size || pen->style->replacement); i++) {
        struct span match = pen->line->spans[i];
        colors_start(colors, pen->line_color, pen->out);
        buffer_put(pen->out, text + at, match.start - at);
        put_match(pen, i);
        at = match.end;
    }
    if (colors->of[pen->line_color].size && at < part.end) {
        size_t end = part.end - (text[part.end - 1] == '\r');
        if (at < end)
            put_colored(pen->style, pen->line_color, text + at, end - at, pen->out);
        at = end;
    }
    buffer_put(pen->out, text + at, part.end - at);
}

/* The place `count` characters after `at`, or `end` if that comes first. */
static size_t step_forth(const struct pen *pen, size_t at, size_t end, size_t count)
{
    const uint8_t *text = pen->line->block;
    for (; count && at < end; count--)
        at += text_decode(pen->style->encoding, text + at, text + end).size;
    return at;
}

static size_t step_back(const struct pen *pen, size_t at, size_t start, size_t count)
{
    const uint8_t *text = pen->line->block;
    for (; count && at > start; count--)
        at -= text_decode_before(pen->style->encoding, text + start, text + at).size;
    return at;
}

static void put_excerpts(const struct pen *pen)
{
    const struct printed_line *line = pen->line;
    size_t reach = pen->style->excerpt_size;
    size_t at = line->place.start;
    size_t end = line->place.end;
    size_t matched_end = line->span_count ? line->spans[line->span_count - 1].end : at;
    while (pen->style->crlf && end > matched_end && line->block[end - 1] == '\r')
        end--;
    if (!line->span_count) {
        at = step_forth(pen, step_forth(pen, at, end, reach), end, reach);
        put_part(pen, (struct span){line->place.start, at}, 0, 0);
    }
    for (size_t i = 0; i < line->span_count; i++) {
        size_t start = step_back(pen, line->spans[i].start, at, reach);
        if (start > at)
            buffer_put_string(pen->out, "...");
        size_t bound = i + 1 < line->span_count ? line->spans[i + 1].start : end;
        at = step_forth(pen, line->spans[i].end, bound, reach);
        put_part(pen, (struct span){start, at}, i, i + 1);
    }
    if (at < end)
        buffer_put_string(pen->out, "...");
    buffer_put(pen->out, line->block + end, line->place.end - end);
}

static struct pen pen_for(const struct style *style, const struct label *label,
                          const struct printed_line *line, struct buffer *out)
{
    bool swapped = style->inverted && style->colors.reversed;
    return (struct pen){
        .style = style,
        .label = label,
        .line = line,
        .out = out,
        .line_color = line->selected != swapped ? COLOR_SELECTED_LINE : COLOR_CONTEXT_LINE,
        .match_color = line->selected ? COLOR_SELECTED_MATCH : COLOR_CONTEXT_MATCH,
        .separator = line->selected ? ':' : '-',
    };
}

void print_line_prefix(const struct style *style, const struct label *label,
                       const struct printed_line *line, struct buffer *out)
{
    struct pen pen = pen_for(style, label, line, out);
    put_prefix(&pen, line->place);
}

void print_line(const struct style *style, const struct label *label,
                const struct printed_line *line, struct buffer *out)
{
    struct pen pen = pen_for(style, label, line, out);
    if (style->only_matching) {
        for (size_t i = 0; i < line->span_count; i++) {
            put_prefix(&pen, line->spans[i]);
            put_match(&pen, i);
            buffer_put_byte(out, style->terminator);
        }
        return;
    }
    put_prefix(&pen, line->place);
    if (style->excerpts)
        put_excerpts(&pen);
    else
        put_part(&pen, line->place, 0, line->span_count);
    buffer_put_byte(out, style->terminator);
}

void print_group_separator(const struct style *style, struct buffer *out)
{
    if (!style->group_separator)
        return;
    put_colored(style, COLOR_SEPARATOR, style->group_separator, strlen(style->group_separator),
                out);
    buffer_put_byte(out, '\n');
}

void print_count(const struct style *style, const struct label *label, uint64_t count,
                 struct buffer *out)
{
    if (label->shown)
        put_name_field(style, label, ':', out);
    buffer_put_number(out, count);
    buffer_put_byte(out, '\n');
}

void print_name(const struct style *style, const struct label *label, struct buffer *out)
{
    put_colored(style, COLOR_NAME, label->name, label->size, out);
    buffer_put_byte(out, style->null_after_name ? 0 : '\n');
}
