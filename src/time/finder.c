#include "time/finder.h"

void finder_init(struct finder *finder, const struct tuning *tuning, struct value delimiter)
{
    memset(finder, 0, offsetof(struct finder, zones));
    finder->anchors = tuning_allows(tuning, FAST_STAMPS) ? anchor_kernels(tuning->isa) : NULL;
    finder->hour.start = INSTANT_NONE;
    field_reader_init(&finder->fields, tuning, delimiter);
    zones_init(&finder->zones);
}

void finder_free(struct finder *finder)
{
    field_reader_free(&finder->fields);
}

bool finder_adopt(struct finder *finder, const struct stamp_rules *rules)
{
    if (!memcmp(&finder->rules, rules, sizeof *rules))
        return false;
    finder->rules = *rules;
    finder->memo.form.parts = 0;
    finder->hour.start = INSTANT_NONE;
    return true;
}

/* Makes the memo that of the reading's hour, unless the offset or a missing year changes in it. */
static bool recall_hour(struct finder *finder, const struct reading *reading)
{
    struct hour_memo *hour = &finder->hour;
    if (hour->start != INSTANT_NONE &&
        !memcmp(reading, &hour->reading, offsetof(struct reading, rest)))
        return true;
    struct reading edge = *reading;
    bool unsure = false;
    edge.rest = 0;
    instant start = reading_resolve(&edge, &finder->rules, &finder->zones, &unsure);
    edge.rest = ONE_HOUR - 1;
    if (reading_resolve(&edge, &finder->rules, &finder->zones, &unsure) != start + edge.rest)
        return false;
    *hour = (struct hour_memo){edge, start, unsure};
    return true;
}

void finder_resolve(struct finder *finder, struct finding *found)
{
    const struct reading *reading = &found->stamp.reading;
    bool unsure = false;
    found->is_even =
        finder->anchors &&
        (reading->kind == DATE_UNIX || (reading->rest < ONE_HOUR && recall_hour(finder, reading)));
    if (found->is_even && reading->kind != DATE_UNIX) {
        found->time = finder->hour.start + reading->rest;
        unsure = finder->hour.unsure;
    } else {
        found->time = reading_resolve(reading, &finder->rules, &finder->zones, &unsure);
    }
    found->stamp.traits |= unsure ? TRAIT_UNSURE_ZONE : 0;
}

/* The bytes before the anchor that a stamp's template covers. */
static size_t covered_before(const struct stamp_memo *memo)
{
    return (size_t)-memo->stamp.looked.start - memo->starts_line;
}

static inline __attribute__((always_inline)) bool recall(struct finder *finder, struct value line,
                                                         size_t anchor, struct finding *found)
{
    struct stamp_memo *memo = &finder->memo;
    const struct stamp *stamp = &memo->stamp;
    size_t before = covered_before(memo);
    if (memo->starts_line ? anchor != before : anchor < before)
        return false;
    instant time = template_read(&memo->form, found->anchor - before);
    if (time == INSTANT_NONE ||
        (stamp->open_end && suffix_may_begin(&finder->zones, line.text + anchor + stamp->open_end,
                                             stamp_wants_year(stamp))))
        return false;
    found->stamp = *stamp;
    found->stamp.reading.rest += time - memo->time;
    found->time = time;
    found->is_even = true;
    memo->misses = 0;
    return true;
}

static void resolve_and_remember(struct finder *finder, struct value line, size_t anchor,
                                 struct finding *found)
{
    struct stamp_memo *memo = &finder->memo;
    finder_resolve(finder, found);
    if (!found->is_even || !wants_template(&memo->form, ++memo->misses, found->time))
        return;
    memo->stamp = found->stamp;
    memo->time = found->time;
    memo->starts_line = (size_t)-found->stamp.looked.start > anchor;
    size_t before = covered_before(memo), after = (size_t)found->stamp.looked.end;
    after = anchor + after > line.size ? line.size + 1 - anchor : after;
    template_make(&memo->form, found->anchor - before, before + after, before, &found->stamp,
                  found->time);
}

bool finder_read(struct finder *finder, struct value line, size_t anchor, struct finding *found)
{
    found->anchor = line.text + anchor;
    if (finder->memo.stamp.reading.kind != DATE_UNIX && recall(finder, line, anchor, found))
        return true;
    struct grammar grammar = {&finder->rules.layout.habits, &finder->zones};
    if (!grammar_read(grammar, line.text, anchor, &found->stamp))
        return false;
    if (found->stamp.reading.kind != DATE_MISSING)
        resolve_and_remember(finder, line, anchor, found);
    return true;
}

bool finder_read_number(struct finder *finder, struct value line, size_t at, struct finding *found)
{
    found->anchor = line.text + at;
    if (finder->memo.stamp.reading.kind == DATE_UNIX && recall(finder, line, at, found))
        return true;
    if (!grammar_read_unix(found->anchor, &found->stamp) &&
        !grammar_read_tai64n(found->anchor, &found->stamp))
        return false;
    resolve_and_remember(finder, line, at, found);
    return true;
}

/* The word before the space that is before `end`. It is empty unless it ends as a zone may. */
static struct value word_before(const uint8_t *text, const uint8_t *end)
{
    if (end - text < 2 || *--end != ' ' || !(is_alphanumeric(end[-1]) || end[-1] == ')'))
        return (struct value){end, 0};
    const uint8_t *start = end;
    while (start > text && start[-1] > ' ' && start[-1] != '[' && start[-1] != '"')
        start--;
    return (struct value){start, (size_t)(end - start)};
}

struct lead finder_read_lead(struct finder *finder, const uint8_t *text, size_t size)
{
    /* Most leads are empty, or one bracket. */
    if (!size || (size == 1 && *text == '['))
        return (struct lead){0};
    if (!finder->anchors || size > sizeof finder->leads->text)
        return lead_read(text, size);
    struct lead_memo *memo =
        &finder->leads[(size * 7 + text[0] + 3U * text[size / 2]) % KEPT_LEADS];
    if (memo->size != size || memcmp(memo->text, text, size)) {
        *memo = (struct lead_memo){size, .lead = lead_read(text, size)};
        memcpy(memo->text, text, size);
    }
    return memo->lead;
}

void finder_add_zone_before(struct finder *finder, const uint8_t *text, struct finding *found)
{
    struct stamp *stamp = &found->stamp;
    if (stamp->traits & TRAIT_ZONE || stamp->reading.kind == DATE_UNIX)
        return;
    struct value word = word_before(text, found->anchor + stamp->text.start);
    if (word.size && word.text > text && (word.size == 3 || word.size > 5) &&
        weekday_named(word.text, word.size))
        word = word_before(text, word.text);
    /* A single letter there is a level. */
    if (word.size < 3 || !suffix_may_begin(&finder->zones, word.text, false))
        return;
    struct stamp_cursor cursor = {.anchor = word.text};
    struct reading reading = stamp->reading;
    enum name_kind kind = zone_read(&cursor, &finder->zones, &reading);
    if (!kind || kind == NAME_ALSO_WORD || (size_t)cursor.at != word.size)
        return;
    stamp->reading = reading;
    stamp->traits |= TRAIT_ZONE;
    stamp->text.start = (int)(word.text - found->anchor);
    finder_resolve(finder, found);
}

bool finder_read_value(struct finder *finder, struct value text, size_t size, struct finding *found)
{
    size_t within = size < STAMP_WITHIN ? size : STAMP_WITHIN, tried = 0;
    size_t end = within + ANCHOR_WITHIN < text.size ? within + ANCHOR_WITHIN : text.size;
    bool is_read =
        size && may_begin_number(text.text) && finder_read_number(finder, text, 0, found);
    if (is_read && found->stamp.format == STAMP_UNIX)
        found->stamp.format = STAMP_UNIX_FIELD;
    for (size_t at = 0; !is_read && (at = finder_next_anchor(finder, text.text, at, end)) < end;
         at++) {
        is_read = finder_read(finder, text, at, found);
        if (is_read && (found->stamp.reading.kind == DATE_MISSING ||
                        at + (size_t)found->stamp.text.start >= within))
            return false;
        if (is_read)
            finder_add_zone_before(finder, text.text, found);
        else
            tried = larger_size(tried, at + (size_t)found->stamp.looked.end);
    }
    if (is_read)
        found->reach = finding_reach(found, text.text, tried);
    return is_read;
}

struct value finder_copy(struct finder *finder, const struct value *values, size_t count)
{
    uint8_t *text = finder->copy + BLOCK_PAD;
    size_t size = 0;
    for (size_t i = 0; i < count && size < STAMP_WITHIN; i++) {
        if (i)
            text[size++] = ' ';
        size_t taken = values[i].size < STAMP_WITHIN - size ? values[i].size : STAMP_WITHIN - size;
        if (taken)
            memcpy(text + size, values[i].text, taken);
        size += taken;
    }
    text[size] = '\n';
    return (struct value){text, size};
}
