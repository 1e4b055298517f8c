#include "regex/prefilter/triggers.h"

#include <assert.h>
#include <string.h>

#include "regex/syntax/rewrite.h"

enum {
    MOST_CHOICES = 6,
    CROWD = 32,          /* rules with one trigger, which is then of little use */
    LONG_ENOUGH = 6,     /* a shorter string takes in the small classes beside it */
    LONG_STRING = 12,    /* if all are, the dictionary tests only every fourth offset */
    MOST_SPELLINGS = 16, /* of one literal, that this may lead to */
    MOST_TRIGGERS = 256, /* of one choice */
};

/* The strings that a byte of a literal stands for. The two cases of a letter are one. */
static size_t spellings_of(const struct byteset *set, bool *caseless)
{
    size_t first = byteset_next(set, 0);
    size_t second = byteset_next(set, first + 1);
    *caseless = second == (first | CASE_BIT) && is_ascii_letter(first) &&
                byteset_next(set, second + 1) > UINT8_MAX;
    return second > UINT8_MAX || *caseless ? 1 : byteset_size(set);
}

/* The part of a literal to look for, and the number of strings that it stands for. */
struct literal_part {
    struct span span;
    size_t spellings;
};

/* The longest part with one spelling, or if that is short, one with a few. */
static struct literal_part best_part(const struct literal *literal, size_t most)
{
    size_t counts[LITERAL_LONGEST];
    for (size_t i = 0; i < LITERAL_LONGEST; i++)
        counts[i] = i < literal->size ? spellings_of(literal->bytes[i], &(bool){false}) : 1;
    struct literal_part best = {{0, 0}, 1};
    for (size_t limit = 1; limit <= most && best.span.end - best.span.start < LONG_ENOUGH;
         limit *= 4)
        for (struct literal_part part = {{0, 0}, 1}; part.span.end < literal->size;) {
            for (part.spellings *= counts[part.span.end++];
                 part.spellings > limit && part.span.start < part.span.end;)
                part.spellings /= counts[part.span.start++];
            if (part.span.end - part.span.start > best.span.end - best.span.start)
                best = part;
        }
    return best;
}

static struct trigger spell(struct arena *arena, const struct literal *literal, struct span part,
                            size_t spelling)
{
    uint8_t *text = ARENA_NEW(arena, uint8_t, part.end - part.start);
    struct trigger trigger = {.string = {text, part.end - part.start}};
    bool one_case = false;
    for (size_t i = part.start; i < part.end; i++, text++) {
        bool caseless;
        size_t count = spellings_of(literal->bytes[i], &caseless);
        size_t byte = byteset_next(literal->bytes[i], 0);
        for (size_t skip = spelling % count; skip; skip--)
            byte = byteset_next(literal->bytes[i], byte + 1);
        spelling /= count;
        *text = (uint8_t)byte;
        trigger.caseless |= caseless;
        one_case |= !caseless && is_ascii_letter(byte);
    }
    trigger.exact = trigger.string.size == literal->size && !(trigger.caseless && one_case);
    return trigger;
}

static bool is_ascii(struct pattern string)
{
    for (size_t i = 0; i < string.size; i++)
        if (string.text[i] >= 0x80)
            return false;
    return true;
}

/* By the guess alone: the share of all offsets at which the string stands. Text in a script of two
   bytes is likely to be made of the same few letters as the string. */
static double guessed_rate(struct pattern string)
{
    double rate = 1;
    for (size_t i = 0; i < string.size && i < (size_t)2 * LONG_ENOUGH; i++) {
        uint8_t byte = string.text[i];
        bool pair = byte >= 0xC2 && byte < 0xE0;
        rate *= pair ? 0.15 : (double)rarity_guess(byte) / RARITY_WHOLE;
        i += pair;
    }
    return rate;
}

/* The choice is left empty if its strings would occur too often. */
static struct trigger_choice make_choice(struct arena *arena, const struct literal_set *set,
                                         bool eager)
{
    static const double too_often = 1.0 / 200;
    struct literal_part parts[LITERAL_MOST];
    size_t most = MOST_TRIGGERS / set->count;
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        parts[i] = best_part(&set->literals[i], most < MOST_SPELLINGS ? most : MOST_SPELLINGS);
        if (parts[i].span.start == parts[i].span.end)
            return (struct trigger_choice){0};
        count += parts[i].spellings;
    }
    struct trigger *triggers = ARENA_NEW(arena, struct trigger, count);
    struct trigger *trigger = triggers;
    double rate = 0;
    for (size_t i = 0; i < set->count; i++)
        for (size_t spelling = 0; spelling < parts[i].spellings; spelling++, trigger++) {
            *trigger = spell(arena, &set->literals[i], parts[i].span, spelling);
            trigger->exact &= set->exact;
            size_t reach = set->opens ? parts[i].span.end : set->reach;
            trigger->reach =
                reach < TRIGGER_FAR && is_ascii(trigger->string) ? (uint8_t)reach : TRIGGER_FAR;
            trigger->at_start = (uint16_t)set->at_start;
            trigger->at_end = (uint16_t)set->at_end;
            rate += guessed_rate(trigger->string);
        }
    return (struct trigger_choice){triggers, eager || rate < too_often ? count : 0};
}

static size_t slot_of(const struct trigger *trigger, size_t slots)
{
    assert(slots);
    uint64_t hash = 0;
    for (size_t i = 0; i < trigger->string.size; i++)
        hash = (hash + trigger->string.text[i]) * 0x9E3779B97F4A7C15U;
    return (size_t)(hash >> 32) % slots;
}

/* Counts the uses of each string in a hash table of `total` bytes, where `total` is the number of
   triggers. Strings that collide are counted together, which adds about one to each count. */
static void find_crowded(struct arena *arena, struct rule_triggers *rules, size_t count,
                         size_t total)
{
    uint8_t *uses = ARENA_NEW(arena, uint8_t, total);
    for (const struct rule_triggers *rule = rules; rule < rules + count; rule++)
        for (size_t i = 0; i < rule->count; i++)
            for (size_t k = 0; k < rule->choices[i].count; k++) {
                uint8_t *used = &uses[slot_of(&rule->choices[i].triggers[k], total)];
                *used = (uint8_t)(*used + (*used < CROWD));
            }
    for (struct rule_triggers *rule = rules; rule < rules + count; rule++) {
        rule->crowded = true;
        for (size_t i = 0; i < rule->count; i++) {
            bool shared = false;
            for (size_t k = 0; k < rule->choices[i].count; k++)
                shared |= uses[slot_of(&rule->choices[i].triggers[k], total)] == CROWD;
            rule->crowded &= shared;
        }
    }
}

struct rule_triggers *triggers_find(struct arena *arena, const struct expr *const *exprs,
                                    size_t count, const struct text_rules *rules, bool eager)
{
    struct rule_triggers *all = ARENA_NEW(arena, struct rule_triggers, count);
    struct literal_finder *finder = literal_finder_for_strings(arena, rules);
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        const struct expr *plain =
            exprs[i]->needs ? rewrite_relaxed(arena, exprs[i], &(bool){false}) : exprs[i];
        struct literal_set sets[MOST_CHOICES];
        size_t set_count = literals_find(finder, plain, sets, MOST_CHOICES);
        struct rule_triggers *rule = &all[i];
        rule->choices = ARENA_NEW(arena, struct trigger_choice, set_count);
        for (size_t j = 0; j < set_count; j++) {
            sets[j].exact &= plain == exprs[i];
            rule->choices[rule->count] = make_choice(arena, &sets[j], eager);
            total += rule->choices[rule->count].count;
            rule->count += rule->choices[rule->count].count > 0;
        }
        const struct odd_spellings *odd = literal_finder_odd(finder);
        if (memcmp(odd, &(struct odd_spellings){0}, sizeof *odd))
            rule->odd = memcpy(ARENA_NEW(arena, struct odd_spellings, 1), odd, sizeof *odd);
    }
    find_crowded(arena, all, count, total);
    return all;
}

static size_t shortest_of(const struct trigger_choice *choice)
{
    size_t shortest = SIZE_MAX;
    for (size_t i = 0; i < choice->count; i++)
        if (choice->triggers[i].string.size < shortest)
            shortest = choice->triggers[i].string.size;
    return shortest;
}

static bool can_all_be_long(const struct rule_triggers *rules, size_t count)
{
    for (const struct rule_triggers *rule = rules; rule < rules + count; rule++) {
        bool has_long = !rule->count;
        for (size_t i = 0; i < rule->count && !has_long; i++)
            has_long = shortest_of(&rule->choices[i]) >= LONG_STRING;
        if (!has_long)
            return false;
    }
    return true;
}

/* The expected hits in a sample, plus a penalty for short strings, which slow the scan. A hit of an
   exact trigger costs less, because the rule need not run. */
static double cost_of(const struct trigger_choice *choice, const struct grams *sample,
                      bool all_long)
{
    enum { SHORTER_STRIDE = 32 }; /* costs as much as meeting so many triggers in the sample */
    size_t shortest = shortest_of(choice);
    double cost = all_long && shortest < LONG_STRING ? SHORTER_STRIDE : 0;
    for (size_t i = 0; i < choice->count; i++) {
        struct pattern string = choice->triggers[i].string;
        double met =
            grams_count(sample, string.text, string.size) + GRAMS_SAMPLE * guessed_rate(string);
        cost += choice->triggers[i].exact ? met / 8 : met;
    }
    return cost + (double)choice->count / 64 + 16 / (double)shortest;
}

static const struct trigger_choice *rarest(const struct rule_triggers *rule,
                                           const struct grams *sample, bool all_long)
{
    const struct trigger_choice *best = rule->choices;
    double least = 0;
    for (size_t i = 0; rule->count > 1 && i < rule->count; i++) {
        double cost = cost_of(&rule->choices[i], sample, all_long);
        if (!i || cost < least) {
            best = &rule->choices[i];
            least = cost;
        }
    }
    return best;
}

struct trigger_index triggers_index(struct arena *arena, const struct rule_triggers *rules,
                                    size_t count, const struct grams *sample,
                                    const struct tuning *tuning)
{
    struct trigger_index index = {0};
    bool all_long = can_all_be_long(rules, count);
    struct trigger_choice *chosen = ARENA_NEW(arena, struct trigger_choice, count);
    for (size_t i = 0; i < count; i++) {
        if (!rules[i].count)
            continue;
        chosen[i] = *rarest(&rules[i], sample, all_long);
        index.rule_count++;
        index.count += chosen[i].count;
        if (rules[i].odd) {
            byteset_add_all(&index.odd.always, &rules[i].odd->always);
            byteset_add_all(&index.odd.strays, &rules[i].odd->strays);
        }
    }
    struct trigger *triggers = ARENA_NEW(arena, struct trigger, index.count);
    struct pattern *strings = ARENA_NEW(arena, struct pattern, index.count);
    struct dictionary_options options = {.tuning = tuning, .sample = sample};
    for (size_t i = 0, at = 0; i < count; i++)
        for (size_t j = 0; j < chosen[i].count; j++, at++) {
            triggers[at] = chosen[i].triggers[j];
            triggers[at].rule = (uint32_t)i;
            strings[at] = triggers[at].string;
            options.caseless |= triggers[at].caseless;
        }
    index.triggers = triggers;
    index.caseless = options.caseless;
    index.dictionary = index.count ? dictionary_build(arena, strings, index.count, &options) : NULL;
    return index;
}
