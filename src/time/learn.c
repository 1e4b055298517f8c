/* Learns from the head of an input where its lines keep their time, and how they write it. It goes
   over the head three times, since each step needs what the one before has found:

   1. the rank of the place that is the input's own;
   2. the habits of the stamps there, and their key;
   3. their times, by which dates in other places may prove to be stamps too. */
#include "time/reader.h"

/* A walk over the lines of the head. */
struct head_walk {
    struct stamp_reader *reader;
    struct block head;
    size_t next;
    size_t count; /* of the lines so far that are not empty */
    struct value line;
    struct finding found;
};

static struct head_walk head_walk_begin(struct stamp_reader *reader,
                                        const struct stamp_rules *rules, struct block head)
{
    stamp_adopt_rules(reader, rules);
    return (struct head_walk){.reader = reader, .head = head};
}

/* A line that reaches the end of the head may have been cut there, so only a first line may. */
static bool head_walk_next(struct head_walk *walk)
{
    struct stamp_reader *reader = walk->reader;
    while (walk->next < walk->head.size) {
        size_t start = walk->next,
               end = reader->scan->line_end(walk->head.text, start, reader->terminator);
        if (end >= STAMP_FIRST_BLOCK && walk->count)
            break;
        walk->next = end + 1;
        walk->line = (struct value){walk->head.text + start, end - start};
        if (end - start > (*walk->line.text == '\r')) {
            walk->count++;
            find_stamp(&reader->finder, walk->line, &walk->found);
            return true;
        }
    }
    return false;
}

/* How many lines have their best date at each rank. */
struct rank_counts {
    size_t lines, clocks;
    size_t dates[RANKS];
    uint64_t forms[RANKS];
    size_t columns[RANKS];     /* of the first of each */
    size_t first_lines[RANKS]; /* from 1 */
};

static struct rank_counts count_ranks(struct head_walk walk)
{
    struct rank_counts counts = {0};
    while (head_walk_next(&walk)) {
        const struct finding *found = &walk.found;
        counts.clocks += !found->outcome && found->clock;
        if (!found->outcome)
            continue;
        enum rank rank = found->lead.rank;
        /* Of what may be plain numbers, only the first kind is trusted. */
        if (rank != RANK_BARE || !counts.dates[rank])
            counts.forms[rank] |= UINT64_C(1) << found->form;
        if (!counts.dates[rank]++) {
            counts.columns[rank] = found->column;
            counts.first_lines[rank] = walk.count;
        }
    }
    counts.lines = walk.count;
    return counts;
}

/* The best rank that has dates, unless a worse one has more to show for itself. RANKS if the head
   has no stamps. */
static enum rank choose_rank(const struct rank_counts *counts)
{
    enum { EARLY_LINES = 4, MANY_LINES = 8 };
    enum rank chosen = RANKS;
    size_t better = 0, first_line = SIZE_MAX;
    for (enum rank rank = RANK_HEADER; rank < RANKS; rank++) {
        size_t dates = counts->dates[rank];
        if (!dates)
            continue;
        /* The lines of a message come after its stamp, so the first date is seldom in one. */
        bool opens =
            counts->first_lines[rank] < first_line && dates + (chosen == RANK_BARE) > better;
        bool fills = dates >= MANY_LINES && 4 * dates > 3 * counts->lines &&
                     (chosen > RANK_NAME || rank <= RANK_LABEL);
        bool is_stray = rank >= RANK_SENTENCE && counts->first_lines[rank] > EARLY_LINES &&
                        (dates < 2 || 16 * dates < counts->lines);
        bool is_outnumbered = rank > RANK_NAME && counts->clocks >= dates;
        if (!is_stray && !is_outnumbered && (chosen == RANKS || opens || fills))
            chosen = rank;
        better += dates;
        first_line =
            counts->first_lines[rank] < first_line ? counts->first_lines[rank] : first_line;
    }
    return chosen;
}

static void accept_rank(struct layout *layout, const struct rank_counts *counts, enum rank chosen)
{
    if (chosen == RANKS) {
        /* The head may be a banner. Of prose only the likes of "Started at DATE" count, since the
           text that follows may have no stamps. */
        layout->takes_sentence_ends = !counts->clocks;
        layout->forms[RANK_BARE] = layout->forms[RANK_LABEL] = counts->clocks ? 0 : UINT64_MAX;
        return;
    }
    layout->is_learnt = true;
    layout->column = (uint32_t)counts->columns[chosen];
    layout->forms[chosen] =
        chosen == RANK_LABEL || chosen == RANK_INDENTED ? UINT64_MAX : counts->forms[chosen];
    /* Where a name leads to the stamp, or worse, some names may have several words. */
    if (chosen == RANK_NAME || chosen > RANK_INDENTED)
        layout->forms[RANK_LABEL] = counts->forms[chosen];
}

/* The key of more than half of the stamps, if there is one (Boyer and Moore's vote). */
static void vote_for_key(struct layout *layout, size_t *lead, const struct head_walk *walk)
{
    struct span key = walk->found.key;
    const uint8_t *text = walk->line.text + key.start;
    size_t size = key.end - key.start < KEY_SIZE ? key.end - key.start : 0;
    if (!*lead) {
        memcpy(memset(layout->key, 0, KEY_SIZE), text, size);
        layout->key_size = (uint32_t)size;
        layout->key_is_time = size && walk->found.key_is_time;
    }
    *lead += size == layout->key_size && !memcmp(layout->key, text, size) ? 1 : SIZE_MAX;
}

static bool lacks_year(const struct reading *reading)
{
    return reading->kind != DATE_UNIX && reading->kind != DATE_MISSING &&
           reading->date.year == YEAR_MISSING;
}

/* Sets `*undated` to the first stamp that has no year, if there is one. */
static void learn_habits(struct layout *layout, struct head_walk walk, struct reading *undated)
{
    struct habits *habits = &layout->habits;
    size_t stamps = 0, zones = 0, meridiems = 0, key_lead = 0;
    unsigned traits = 0;
    uint8_t ruled_out[DATE_CLASSES] = {0};
    while (head_walk_next(&walk)) {
        const struct stamp *stamp = &walk.found.stamp;
        if (walk.found.outcome != FOUND_STAMP)
            continue;
        stamps++;
        zones += !!(stamp->traits & TRAIT_ZONE);
        meridiems += !!(stamp->traits & TRAIT_MERIDIEM);
        traits |= stamp->traits;
        if (stamp->reading.kind == DATE_NUMBERS)
            ruled_out[numbers_class(&stamp->reading.numbers)] |=
                (uint8_t)~stamp->reading.numbers.orders;
        if (!lacks_year(undated) && lacks_year(&stamp->reading))
            *undated = stamp->reading;
        vote_for_key(layout, &key_lead, &walk);
    }
    for (size_t i = 0; i < DATE_CLASSES; i++)
        habits->orders[i] = ruled_out[i] ? (uint8_t)~ruled_out[i] : 0;
    habits->zones = stamps > 1 && zones == stamps ? ZONES_ALWAYS
                    : 4 * zones < stamps          ? ZONES_SELDOM
                                                  : ZONES_SOMETIMES;
    habits->has_24_hours = 4 * meridiems < stamps;
    habits->has_stray_numbers = traits & TRAIT_STRAY_NUMBER;
    habits->has_numeric_months = stamps && !(traits & TRAIT_NAMED_MONTH);
}

/* Lines may be a little out of order, so the year begins a week before the first stamp, but at most
   a minute before New Year, so that a log of one calendar year keeps its last hour. */
static void begin_year(struct stamp_rules *rules, struct zones *zones, struct reading first)
{
    instant new_year = rules->year_start = start_of_year(zones, rules->year);
    bool unsure;
    if (!lacks_year(&first))
        return;
    first.date.year = (int)rules->year;
    instant time = reading_resolve(&first, rules, zones, &unsure);
    if (time == INSTANT_NONE)
        return;
    rules->year_start = time - ONE_MINUTE < new_year ? time - ONE_MINUTE : new_year;
    if (rules->year_start < time - 7 * ONE_DAY)
        rules->year_start = time - 7 * ONE_DAY;
}

/* A place that the layout does not accept so far, and how its dates lie among the stamps. */
struct trial_place {
    uint32_t opening;
    enum rank rank;
    unsigned form;
    size_t fits, misfits;
    bool is_first;            /* it came before any stamp */
    size_t waiting;           /* dates since the last stamp */
    instant earliest, latest; /* of those */
};

enum { MOST_TRIALS = 16 };

struct trials {
    struct trial_place places[MOST_TRIALS];
    size_t count;
    instant last_stamp;
};

static void add_trial(struct trials *trials, const struct finding *date)
{
    enum rank rank = date->lead.rank;
    if (date->time == INSTANT_NONE || date->lead.names_error || rank == RANK_INDENTED ||
        rank == RANK_INDENTED_TEXT)
        return;
    struct trial_place *place = trials->places, *end = place + trials->count;
    while (place < end && place->opening != finding_opening(date))
        place++;
    if (place == trials->places + MOST_TRIALS)
        return;
    if (place == end) {
        trials->count++;
        *place = (struct trial_place){finding_opening(date), rank, date->form,
                                      .is_first = trials->last_stamp == INSTANT_NONE};
    }
    if (!place->waiting++)
        place->earliest = place->latest = date->time;
    place->earliest = date->time < place->earliest ? date->time : place->earliest;
    place->latest = date->time > place->latest ? date->time : place->latest;
}

/* A date fits if it lies between the stamps around it. `next` is INSTANT_NONE after the last. */
static void judge_trials(struct trials *trials, instant next)
{
    instant low = trials->last_stamp != INSTANT_NONE ? trials->last_stamp - ONE_SECOND
                  : next != INSTANT_NONE             ? next - ONE_DAY
                                                     : INSTANT_MIN;
    instant high = next != INSTANT_NONE ? next + ONE_SECOND : instant_add(low, ONE_DAY);
    for (struct trial_place *place = trials->places; place < trials->places + trials->count;
         place++) {
        if (place->earliest < low || place->latest > high)
            place->misfits += place->waiting;
        else if (next != INSTANT_NONE)
            place->fits += place->waiting;
        place->waiting = 0;
    }
    trials->last_stamp = next;
}

/* Where stamps have text before them anyway, any text of the same rank will do. Otherwise only
   lines that open with the same word count, so that "Date:" does not let in "Expires:". */
static void accept_trials(struct layout *layout, const struct trials *trials, enum rank chosen)
{
    size_t openings = 0;
    for (const struct trial_place *place = trials->places; place < trials->places + trials->count;
         place++) {
        size_t needed = place->rank <= RANK_LABEL || place->is_first ? 1 : 2;
        if (place->fits < needed || place->fits < 8 * place->misfits ||
            (place->rank == RANK_VALUE && chosen == RANK_HEADER && place->form != FORM_FIELD))
            continue;
        if (chosen != RANK_HEADER && place->fits > 2)
            layout->forms[place->rank] |= UINT64_C(1) << place->form;
        else if (openings < MOST_OPENINGS)
            layout->openings[openings++] = place->opening;
    }
}

/* Fails if the order of a date's numbers is in doubt, unless that is so for a few odd lines. */
static bool learn_times(struct layout *layout, enum rank chosen, struct head_walk walk,
                        struct error *error)
{
    struct trials trials = {.last_stamp = INSTANT_NONE};
    size_t stamps = 0, doubts = 0;
    while (head_walk_next(&walk)) {
        const struct finding *found = &walk.found;
        if (found->outcome != FOUND_STAMP || found->time == INSTANT_NONE) {
            if (layout->is_learnt)
                stamp_note_unread(walk.reader, walk.line, found);
            if (found->outcome == FOUND_REJECTED)
                add_trial(&trials, found);
            else if (found->outcome && stamp_is_in_doubt(&walk.reader->finder, found) && !doubts++)
                stamp_error_in_doubt(walk.line, found, error);
            continue;
        }
        judge_trials(&trials, found->time);
        layout->first = stamps++ && layout->first < found->time ? layout->first : found->time;
        layout->last = layout->last > found->time ? layout->last : found->time;
    }
    judge_trials(&trials, INSTANT_NONE);
    accept_trials(layout, &trials, chosen);
    return !doubts || (doubts < stamps && !walk.reader->has_doubt);
}

bool stamp_rules_settle(struct stamp_rules *rules, struct stamp_reader *reader, struct block head,
                        struct error *error)
{
    struct layout *layout = &rules->layout;
    struct reading undated = {.kind = DATE_MISSING};
    *layout = (struct layout){.first = INSTANT_NONE, .last = INSTANT_NONE, .is_being_learnt = true};
    struct rank_counts counts = count_ranks(head_walk_begin(reader, rules, head));
    enum rank chosen = choose_rank(&counts);
    accept_rank(layout, &counts, chosen);
    learn_habits(layout, head_walk_begin(reader, rules, head), &undated);
    layout->is_being_learnt = false;
    if (rules->year)
        begin_year(rules, &reader->finder.zones, undated);
    bool is_clear = learn_times(layout, chosen, head_walk_begin(reader, rules, head), error);
    /* One error is enough for the dates of the head. */
    reader->has_doubt &= is_clear;
    reader->warnings.unread_line.size *= is_clear;
    return is_clear;
}

void stamp_explain_lack(const struct stamp_rules *rules, struct stamp_reader *reader,
                        struct block head, struct error *error)
{
    struct head_walk walk = head_walk_begin(reader, rules, head), shown = walk;
    while (!shown.found.clock && head_walk_next(&walk))
        if (walk.count == 1 || walk.found.clock)
            shown = walk;
    stamp_error_none(&reader->finder, shown.line, shown.found.clock, error);
}
