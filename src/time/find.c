/* Goes through a line from the left, until a date stands where the layout accepts one. */
#include "time/finder.h"
#include "time/grammar/format.h"

/* The search of one line. */
struct line_search {
    struct finder *finder;
    const struct layout *layout;
    struct value line;
    struct finding *found; /* the best so far */
    /* The bytes that attempts which came to nothing have looked at, or SIZE_MAX for all. */
    size_t tried;
    bool tried_pairs, tried_object;
};

uint32_t finding_opening(const struct finding *found)
{
    return ((found->lead.first_word * RANKS + found->lead.rank) * 64 + found->form) * 2 + 1;
}

static bool has_learnt_key(const struct line_search *search, const struct finding *date)
{
    size_t size = date->key.end - date->key.start;
    return size && size == search->layout->key_size &&
           !memcmp(search->line.text + date->key.start, search->layout->key, size);
}

static bool is_learnt_opening(const struct layout *layout, const struct finding *date)
{
    for (size_t i = 0; i < MOST_OPENINGS; i++)
        if (layout->openings[i] == finding_opening(date))
            return true;
    return false;
}

/* Whether the input may well have been written at this time. */
static bool is_near(const struct line_search *search, instant time)
{
    const struct layout *layout = search->layout;
    instant modified = search->finder->rules.modified;
    instant last = layout->last > modified ? layout->last : modified;
    return layout->first != INSTANT_NONE && time >= layout->first - 400 * ONE_DAY &&
           time <= instant_add(last, 31 * ONE_DAY);
}

/* Where stamps begin their lines, a date after "Error: " or "expiry ", or in {"date":...}, may be
   in a message as well as in a line of another format. */
static bool may_be_message(const struct line_search *search, const struct finding *date)
{
    const struct layout *layout = search->layout;
    const uint8_t *start = search->line.text + date->column;
    if (layout->column > 1 || !layout->is_learnt || layout->is_being_learnt)
        return false;
    if (date->form == FORM_FIELD)
        return !date->key_is_time && !layout->key_size && *start == '{';
    return date->column > 1 && !search->finder->rules.format &&
           ((date->lead.words && is_letter(start[-2])) || (start[-2] == ':' && start[-1] == ' '));
}

static bool ends_line(const struct line_search *search, const struct finding *date)
{
    const uint8_t *at = date->anchor + date->stamp.text.end;
    while (is_one_of(*at, " .\r"))
        at++;
    return at >= search->line.text + search->line.size;
}

/* It clears `reach` where more than the start of the line and its hour decide. */
static bool is_accepted(const struct line_search *search, struct finding *date)
{
    const struct layout *layout = search->layout;
    enum rank rank = date->lead.rank;
    if (rank <= RANK_NAME) {
        if (!may_be_message(search, date) || date->time == INSTANT_NONE ||
            (is_near(search, date->time - ONE_DAY) && is_near(search, date->time + ONE_DAY)))
            return true;
        date->reach = 0;
        return is_near(search, date->time) || is_learnt_opening(layout, date);
    }
    if (layout->forms[rank] >> date->form & 1)
        return true;
    if (rank == RANK_INDENTED || rank == RANK_INDENTED_TEXT)
        return date->lead.is_padded && date->column == layout->column;
    if (rank == RANK_SENTENCE && layout->takes_sentence_ends && date->form != FORM_FIELD) {
        date->reach = 0;
        return !date->lead.names_error && !(date->stamp.traits & TRAIT_WEAK) &&
               ends_line(search, date);
    }
    return (has_learnt_key(search, date) && !date->lead.names_error) ||
           is_learnt_opening(layout, date);
}

/* A date that may be a plain number counts in a log of other stamps if its time is likely. */
static bool is_likely(const struct line_search *search, const struct finding *date)
{
    return date->outcome == FOUND_REJECTED && date->lead.rank == RANK_BARE && !date->clock &&
           date->stamp.reading.date.year != YEAR_MISSING && search->layout->is_learnt &&
           is_near(search, date->time);
}

/* The rest of the line had a say, so no template may stand for it. */
static void accept_likely(struct finding *date)
{
    date->outcome = FOUND_STAMP;
    date->reach = 0;
}

/* Decides on a date, which follows the `clock` of its line if that is not 0. Returns whether the
   search is over. `date` may be the best so far itself, if there was none. */
static bool consider(struct line_search *search, struct finding *date, size_t clock)
{
    struct finding *found = search->found;
    struct lead *lead = &date->lead;
    bool is_weak = date->stamp.traits & TRAIT_WEAK && date->form != FORM_FIELD;
    if (clock && (lead->words || lead->rank > RANK_NAME))
        return date->outcome = FOUND_NOTHING, false;
    if (is_weak || (clock && date->form != FORM_FIELD))
        lead->rank = lead->rank <= (is_weak ? RANK_HEADER : RANK_NAME)     ? RANK_BARE
                     : lead->rank == RANK_NAME || lead->rank == RANK_LABEL ? RANK_SENTENCE
                                                                           : lead->rank;
    date->outcome = is_accepted(search, date) ? FOUND_STAMP : FOUND_REJECTED;
    date->clock = clock;
    search->tried = date->outcome == FOUND_STAMP ? search->tried : SIZE_MAX;
    if (date == found)
        return date->outcome == FOUND_STAMP;
    /* Unix time before a date of the same day is the more exact, since it needs no zone. */
    if (date->outcome == FOUND_STAMP && is_likely(search, found) && date->time != INSTANT_NONE &&
        date->time - found->time < ONE_DAY && found->time - date->time < ONE_DAY)
        accept_likely(found);
    else if (date->outcome == FOUND_STAMP || lead->rank < found->lead.rank)
        *found = *date;
    return found->outcome == FOUND_STAMP;
}

static bool is_after_audit(const uint8_t *text, size_t at)
{
    return at >= 6 && text[at - 1] == '(' && !memcmp(text + at - 6, "audit", 5);
}

static void place_in_text(const struct line_search *search, struct finding *date)
{
    const uint8_t *text = search->line.text;
    struct stamp *stamp = &date->stamp;
    size_t start = (size_t)(date->anchor + stamp->text.start - text);
    /* These two are stamps whatever leads to them. */
    bool is_audit = stamp->format == STAMP_UNIX && is_after_audit(text, start);
    bool is_access = stamp->format == STAMP_ACCESS && start && text[start - 1] == '[';
    /* One space pads a day of one digit. */
    bool pads_day = start == 1 && *text == ' ' && is_digit(text[1]) && !is_digit(text[2]);
    stamp->traits &= is_audit ? ~(unsigned)TRAIT_WEAK : ~0U;
    date->lead = ((is_audit || is_access) && *text > ' ') || pads_day
                     ? (struct lead){0}
                     : finder_read_lead(search->finder, text, start);
    if (date->lead.ends_in_name && stamp->traits & TRAIT_JOINED && date->lead.rank < RANK_VALUE)
        date->lead.rank = RANK_VALUE;
    date->form = 2 * stamp->format + !!(stamp->traits & TRAIT_LETTER_T);
    date->column = start;
    date->key = (struct span){0, 0};
    date->reach = finding_reach(date, text, search->tried);
}

/* Whether a clock without a date stands in the place of a stamp: it has no words before it, or
   only what may be a date in another language. */
static bool is_in_place(const struct line_search *search, const struct finding *clock)
{
    const uint8_t *text = search->line.text;
    struct lead lead = finder_read_lead(search->finder, text,
                                        (size_t)(clock->anchor + clock->stamp.text.start - text));
    if (lead.rank <= RANK_NAME && !lead.words)
        return true;
    return clock->stamp.traits & TRAIT_AFTER_NUMBER && lead.rank <= RANK_LABEL && lead.words <= 3 &&
           !search->layout->habits.has_numeric_months;
}

/* The start of the key that ends at `at`, or SIZE_MAX if it is inside brackets. */
static size_t start_of_pairs(const uint8_t *text, size_t at)
{
    size_t start = at;
    while (start && text[start - 1] > ' ' && text[start - 1] != '>' && text[start - 1] != '|')
        start--;
    start += start && text[start - 1] == ESCAPE ? colour_code_size(text + start - 1) - 1 : 0;
    for (size_t back = at; back && text[back - 1] != ']' && text[back - 1] != ')'; back--)
        if (is_one_of(text[back - 1], "[(") && (back < 2 || text[back - 2] != ESCAPE))
            return SIZE_MAX;
    return start < at ? start : SIZE_MAX;
}

static bool begins_object(const uint8_t *text)
{
    for (text++; is_space_or_tab(*text);)
        text++;
    return *text == '"';
}

static bool try_fields(struct line_search *search, size_t start, struct finding *date, size_t clock)
{
    bool is_object = search->line.text[start] == '{';
    *(is_object ? &search->tried_object : &search->tried_pairs) = true;
    if (!find_in_fields(search->finder, search->line, start, date)) {
        date->outcome = FOUND_NOTHING;
        search->tried = SIZE_MAX;
        return false;
    }
    enum rank of_name = date->lead.rank;
    date->lead = finder_read_lead(search->finder, search->line.text, start);
    if (date->lead.rank < of_name)
        date->lead.rank = date->lead.rank == RANK_INDENTED ? RANK_INDENTED_TEXT : of_name;
    date->form = FORM_FIELD;
    date->column = start;
    date->reach = search->tried <= start ? date->reach : 0;
    return consider(search, date, clock);
}

/* Returns where to look for fields, given the = or { at `at`, or else SIZE_MAX. */
static size_t start_of_fields(const struct line_search *search, size_t at)
{
    const uint8_t *text = search->line.text;
    if (text[at] == '=')
        return search->tried_pairs ? SIZE_MAX : start_of_pairs(text, at);
    return !search->tried_object && begins_object(text + at) ? at : SIZE_MAX;
}

/* Where Unix time may begin a line: after blanks, colour codes, [ or #, or the ": " of zsh. */
static size_t start_of_number(const uint8_t *text)
{
    size_t at = 0;
    while (at < ANCHOR_WITHIN && text[at] <= ' ' &&
           (is_space_or_tab(text[at]) || colour_code_size(text + at)))
        at += text[at] == ESCAPE ? colour_code_size(text + at) : 1;
    if (text[at] == '#' || text[at] == ':')
        return at + 1 + (text[at + 1] == ' ');
    return at + (text[at] == '[');
}

static bool read_anchored(struct line_search *search, size_t at, struct finding *date)
{
    const uint8_t *text = search->line.text;
    bool may_be_unix = is_digit(text[at]) && at && is_digit(text[at + 1]) &&
                       (text[at - 1] == '[' || is_after_audit(text, at));
    if ((may_be_unix && finder_read_number(search->finder, search->line, at, date)) ||
        finder_read(search->finder, search->line, at, date))
        return true;
    search->tried = larger_size(search->tried, at + (size_t)date->stamp.looked.end);
    return false;
}

/* Fields count at any offset, and in brackets too if there is nothing better. */
static void try_other_fields(struct line_search *search, struct finding *spare, size_t clock)
{
    struct value line = search->line;
    struct finding *found = search->found;
    search->tried = SIZE_MAX;
    if (!search->tried_object) {
        size_t start = key_walk_begin(line).object.start;
        if (start < line.size && line.text[start] == '{' &&
            try_fields(search, start, found->outcome ? spare : found, clock))
            return;
    }
    const uint8_t *equals = search->tried_pairs ? NULL : memchr(line.text, '=', line.size);
    if (!equals)
        return;
    while (equals > line.text && !is_one_of(equals[-1], " \t[(,;"))
        equals--;
    if (*equals != '{')
        try_fields(search, (size_t)(equals - line.text), found->outcome ? spare : found, clock);
}

/* Returns the anchor of a clock that stands in the place of a stamp, or 0. */
static size_t find_by_grammar(struct line_search *search)
{
    struct finder *finder = search->finder;
    const uint8_t *text = search->line.text;
    struct finding *found = search->found, spare;
    size_t at = start_of_number(text), clock = 0, end = search->line.size;
    end = end < STAMP_WITHIN + ANCHOR_WITHIN ? end : STAMP_WITHIN + ANCHOR_WITHIN;
    if (may_begin_number(text + at) && finder_read_number(finder, search->line, at, found)) {
        place_in_text(search, found);
        if (consider(search, found, 0))
            return 0;
        at += (size_t)found->stamp.text.end;
    }
    for (; (at = finder_next_anchor(finder, text, at, end)) < end; at++) {
        struct finding *date = found->outcome ? &spare : found;
        if (text[at] == '=' || text[at] == '{') {
            size_t start = start_of_fields(search, at);
            if (start != SIZE_MAX && try_fields(search, start, date, clock))
                return clock;
            continue;
        }
        if (!read_anchored(search, at, date))
            continue;
        if (at + (size_t)date->stamp.text.start >= STAMP_WITHIN)
            break;
        if (date->stamp.reading.kind == DATE_MISSING) {
            clock = !clock && !found->outcome && is_in_place(search, date) ? at : clock;
            search->tried = SIZE_MAX;
        } else {
            finder_add_zone_before(finder, text, date);
            place_in_text(search, date);
            if (consider(search, date, clock))
                return clock;
            /* What follows a date in a message is still in that message. */
            if (!(date->stamp.traits & TRAIT_WEAK) && !date->lead.ends_in_name)
                break;
        }
        at += (size_t)date->stamp.text.end - 1;
    }
    try_other_fields(search, &spare, clock);
    if (is_likely(search, found))
        accept_likely(found);
    return clock;
}

static bool read_by_format(struct finder *finder, struct value text, struct finding *found)
{
    if (!time_format_find(finder->rules.format, &finder->zones, text.text, text.size,
                          &found->stamp))
        return false;
    found->anchor = text.text;
    found->reach = (size_t)found->stamp.looked.end;
    finder_resolve(finder, found);
    return true;
}

/* The first text that fits is the stamp, whatever leads to it, unless the line is indented. */
static void find_by_format(struct line_search *search)
{
    struct finding *found = search->found;
    const uint8_t *text = search->line.text;
    if (!read_by_format(search->finder, search->line, found))
        return;
    found->column = (size_t)found->stamp.text.start;
    found->lead = (struct lead){0};
    if (*text <= ' ' && !time_format_is_indented(search->finder->rules.format)) {
        found->lead = lead_read(text, found->column);
        if (found->lead.rank != RANK_INDENTED && found->lead.rank != RANK_INDENTED_TEXT)
            found->lead.rank = RANK_HEADER;
    }
    found->form = 2 * STAMP_GIVEN;
    found->key = (struct span){0, 0};
    consider(search, found, 0);
}

static void find_by_given_field(struct line_search *search)
{
    struct finder *finder = search->finder;
    struct finding *found = search->found;
    struct value line = search->line,
                 value = field_find(&finder->fields, finder->rules.field, line);
    if (!value.text)
        return;
    /* The stamp that begins in a column may go on in the next. */
    uintptr_t offset = (uintptr_t)value.text - (uintptr_t)line.text;
    struct value rest = value;
    if (finder->rules.field->kind == FIELD_COLUMN && offset < line.size)
        rest.size = line.size - offset;
    struct value copy = finder_copy(finder, &rest, 1);
    if (finder->rules.format
            ? !read_by_format(finder, copy, found) || (size_t)found->stamp.text.start >= value.size
        : *copy.text == '{'
            ? !finder_read_object(finder, value, found)
            : !finder_read_value(finder, copy, value.size, found) &&
                  !(*copy.text == '[' && finder_read_number(finder, copy, 1, found)))
        return;
    found->outcome = FOUND_STAMP;
    found->lead = (struct lead){0};
    found->form = FORM_FIELD;
    found->reach = found->column = 0;
    found->key = (struct span){0, 0};
}

void find_stamp(struct finder *finder, struct value line, struct finding *found)
{
    const struct layout *layout = &finder->rules.layout;
    const uint8_t *text = line.text;
    size_t mark = text[0] == 0xEF && text[1] == 0xBB && text[2] == 0xBF ? 3 : 0, clock = 0;
    struct line_search search = {
        finder, layout, {text + mark, line.size - mark}, found, .tried = 0};
    bool takes_indented = layout->is_being_learnt || layout->forms[RANK_INDENTED] ||
                          layout->forms[RANK_INDENTED_TEXT];
    found->outcome = FOUND_NOTHING;
    if (finder->rules.field)
        find_by_given_field(&search);
    else if (finder->rules.format)
        find_by_format(&search);
    else if (search.line.size && (text[mark] != '\t' || takes_indented))
        clock = find_by_grammar(&search);
    found->clock = clock ? mark + clock : 0;
    if (mark && found->outcome) {
        found->reach = 0;
        found->key = (struct span){mark + found->key.start, mark + found->key.end};
    }
}
