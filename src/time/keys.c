/* Finds the time of a line among its fields, by their names. */
#include "time/finder.h"

/* From the best name to the worst. */
enum key_class {
    KEY_TIME,
    KEY_KIN,
    KEY_DATE,
    KEY_HINTS, /* it has "time" or the like in it, but counts only if the input has no better */
    KEY_OTHER, /* so does this, if its value is a stamp and nothing more */
    KEY_NONE,
};

/* Names are compared in any case, and without their marks, so "@timestamp" is "timestamp". */
static const char *const names_by_class[] = {
    [KEY_TIME] = " time timestamp ts realtimetimestamp ",
    [KEY_KIN] = " t datetime eventtime asctime instant requestreceivedtimestamp timeunixnano "
                "timemillis timemicros timems timelocal timeutc timeiso timeiso8601 timegenerated "
                "timestampms timestampmillis timestamputc timestampseconds eventtimestamp logtime "
                "logtimestamp isotime isotimestamp utctime unixtime localtime writtenat loggedat ",
    [KEY_DATE] = " date logdate eventdate starttime startutc observedtimeunixnano ",
};

/* A name in lower case, with only its letters and digits. */
struct plain_name {
    char text[30];
    size_t size;
};

static struct value value_in(struct value line, struct span span)
{
    return (struct value){line.text + span.start, span.end - span.start};
}

static struct plain_name plain_name_of(struct value key)
{
    struct plain_name name = {"", 0};
    for (size_t i = 0; i < key.size && name.size + 1 < sizeof name.text; i++)
        if (is_alphanumeric(key.text[i]))
            name.text[name.size++] = (char)(key.text[i] | CASE_BIT);
    return name;
}

static bool is_named(const struct plain_name *name, const char *names)
{
    return is_among_words((const uint8_t *)name->text, name->size, names);
}

static enum key_class class_of(const struct plain_name *name)
{
    const char *text = name->text;
    if (!memchr(text, 't', name->size))
        return is_named(name, " msec epoch ") ? KEY_HINTS : KEY_OTHER;
    for (enum key_class class = KEY_TIME; class <= KEY_DATE; class ++)
        if (is_named(name, names_by_class[class]))
            return class;
    if (strstr(text, "expir") || strstr(text, "monotonic") || strstr(text, "uptime"))
        return KEY_NONE;
    return strstr(text, "time") || strstr(text, "created") ? KEY_HINTS : KEY_OTHER;
}

static struct value decoded(struct finder *finder, struct value line,
                            const struct keyed_value *field)
{
    struct value value = value_in(line, field->value);
    return field->escaped ? field_decode(&finder->fields, value) : value;
}

/* Reads values that are not side by side in the line, or had to be decoded. */
static bool read_copied(struct finder *finder, const struct value *values, size_t count,
                        struct finding *found)
{
    struct value copy = finder_copy(finder, values, count);
    bool is_read = finder_read_value(finder, copy, copy.size, found);
    found->reach = 0;
    return is_read;
}

/* A value without quotes ends at a blank, but its stamp may go on, as in "date=2026-03-19 10:05".
 */
static bool read_text(struct finder *finder, struct value line, const struct keyed_value *field,
                      struct finding *found)
{
    struct span value = field->value;
    if (field->escaped) {
        struct value text = decoded(finder, line, field);
        return read_copied(finder, &text, 1, found);
    }
    bool may_go_on = !field->in_object && line.text[value.start - 1] != '"';
    struct value text = value_in(line, (struct span){value.start, line.size});
    size_t size = value.end - value.start;
    if (!finder_read_value(finder, text, size, found) ||
        (!may_go_on && found->anchor >= text.text + size))
        return false;
    found->reach += found->reach ? value.start : 0;
    return true;
}

static struct key_walk walk_object(struct value line, size_t start)
{
    return (struct key_walk){line, {start, line.size}, start + 1, true};
}

static bool read_field(struct finder *finder, struct value line, const struct keyed_value *field,
                       int depth, struct finding *found);

/* {"$date":...} of MongoDB, {"epochSecond":...,"nanoOfSecond":...} of log4j, and their like. */
static bool read_object(struct finder *finder, struct value line, struct span object, int depth,
                        struct finding *found)
{
    struct key_walk walk = walk_object((struct value){line.text, object.end}, object.start);
    struct keyed_value member, main = {0}, nanoseconds = {0}, zone = {0};
    while (key_walk_next(&finder->fields, &walk, &member) && member.in_object) {
        struct plain_name name = plain_name_of(value_in(line, member.key));
        if (is_named(&name, " date numberlong epochsecond seconds secs secssinceepoch "))
            main = member;
        else if (is_named(&name, " nanoofsecond nanos nanoseconds nanossinceepoch "))
            nanoseconds = member;
        else if (is_named(&name, " timezone "))
            zone = member;
    }
    if (!main.key.end)
        return false;
    if (zone.key.end && !main.escaped)
        return read_copied(
            finder, (struct value[]){value_in(line, main.value), decoded(finder, line, &zone)}, 2,
            found);
    if (!read_field(finder, line, &main, depth + 1, found))
        return false;
    struct stamp_cursor digits = {.anchor = line.text + nanoseconds.value.start};
    if (nanoseconds.key.end) {
        found->time +=
            found->time == INSTANT_NONE ? 0 : pass_number(&digits, count_digits(&digits, 0, 9));
        found->reach = 0;
    }
    return true;
}

static bool read_field(struct finder *finder, struct value line, const struct keyed_value *field,
                       int depth, struct finding *found)
{
    struct span value = field->value;
    bool is_object =
        field->in_object && line.text[value.start] == '{' && line.text[value.start - 1] != '"';
    if (is_object ? depth > 1 || !read_object(finder, line, value, depth, found)
                  : !read_text(finder, line, field, found))
        return false;
    /* The value counts only once its end is seen, and CRs at the end of a line are not that. */
    found->reach =
        found->reach && line.text[value.end] != '\r' ? larger_size(found->reach, value.end + 1) : 0;
    found->key = field->key;
    return true;
}

bool finder_read_object(struct finder *finder, struct value object, struct finding *found)
{
    /* Decoding a member would overwrite an object that was itself decoded. */
    return object.text != finder->fields.decoded[0].items &&
           read_object(finder, object, (struct span){0, object.size}, 0, found);
}

static bool is_learnt_key(const struct layout *layout, struct value key)
{
    return key.size == layout->key_size && !memcmp(key.text, layout->key, key.size);
}

/* An audit record has its stamp here, and no field for it. */
static bool is_audit_stamp(struct value line, const struct keyed_value *field)
{
    return !field->in_object && !memcmp(line.text + field->value.start, "audit(", 6);
}

static bool is_all_of_value(const struct finding *found, const struct keyed_value *field)
{
    const struct stamp *stamp = &found->stamp;
    return field->escaped ||
           field->value.end - field->value.start <= (size_t)(stamp->text.end - stamp->text.start);
}

/* The fields that together make a stamp, as a firewall writes them: date=... time=... tz=... */
struct split_stamp {
    struct keyed_value date, clock, zone;
};

static bool read_split(struct finder *finder, struct value line, const struct split_stamp *split,
                       struct finding *found)
{
    if (!split->date.key.end || !split->clock.key.end)
        return false;
    struct value parts[] = {decoded(finder, line, &split->date), value_in(line, split->clock.value),
                            value_in(line, split->zone.value)};
    found->key = split->date.key;
    return read_copied(finder, parts, 3, found);
}

static bool may_count(const struct layout *layout, enum key_class class, struct value key,
                      const struct keyed_value *field)
{
    return class <= KEY_DATE || (field->value.end - field->value.start >= 10 &&
                                 (layout->is_being_learnt || is_learnt_key(layout, key)));
}

static enum key_class find_best(struct finder *finder, struct key_walk walk, struct finding *found)
{
    const struct layout *layout = &finder->rules.layout;
    struct value line = walk.line;
    enum key_class best = KEY_NONE;
    struct split_stamp split = {0};
    struct finding candidate;
    bool in_object = walk.in_object;
    for (struct keyed_value field; best != KEY_TIME &&
                                   key_walk_next(&finder->fields, &walk, &field) &&
                                   field.in_object == in_object && !is_audit_stamp(line, &field);) {
        struct value key = value_in(line, field.key);
        struct plain_name name = plain_name_of(key);
        enum key_class class = class_of(&name);
        if (class < best && may_count(layout, class, key, &field) &&
            read_field(finder, line, &field, 0, &candidate) &&
            (class != KEY_OTHER ||
             (!(candidate.stamp.traits & TRAIT_WEAK) && is_all_of_value(&candidate, &field)))) {
            *found = candidate;
            best = class;
        }
        if (class == KEY_DATE && !split.date.key.end)
            split.date = field;
        else if (class <= KEY_KIN && !split.clock.key.end)
            split.clock = field;
        else if (is_named(&name, " tz timezone "))
            split.zone = field;
    }
    if (best > KEY_KIN && read_split(finder, line, &split, &candidate)) {
        *found = candidate;
        best = KEY_DATE;
    }
    return best;
}

/* The key that most lines of the head have their time in needs no comparing with the others. */
static bool find_learnt(struct finder *finder, struct key_walk walk, struct finding *found)
{
    bool in_object = walk.in_object;
    struct keyed_value field;
    while (key_walk_next(&finder->fields, &walk, &field) && field.in_object == in_object)
        if (is_learnt_key(&finder->rules.layout, value_in(walk.line, field.key)))
            return read_field(finder, walk.line, &field, 0, found);
    return false;
}

bool find_in_fields(struct finder *finder, struct value line, size_t start, struct finding *found)
{
    struct value rest = {line.text + start, line.size - start};
    while (rest.size && rest.text[rest.size - 1] == '\r')
        rest.size--;
    struct key_walk walk = *rest.text == '{'
                               ? walk_object(rest, 0)
                               : (struct key_walk){rest, {rest.size, rest.size}, 0, false};
    bool has_learnt = finder->rules.layout.key_is_time;
    enum key_class class = KEY_TIME;
    if (!has_learnt || !find_learnt(finder, walk, found)) {
        if ((class = find_best(finder, walk, found)) == KEY_NONE)
            return false;
        /* Otherwise it matters that no better field follows. */
        found->reach = class == KEY_TIME && !has_learnt && found->key.start <= 2 ? found->reach : 0;
    }
    found->reach += found->reach ? start : 0;
    found->key = (struct span){start + found->key.start, start + found->key.end};
    found->key_is_time = class <= KEY_KIN;
    found->lead.rank = class <= KEY_DATE ? RANK_HEADER : RANK_VALUE;
    return true;
}
