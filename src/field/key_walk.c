/* Lists the keys at the top level of a line. */
#include "field/tokens.h"

struct key_walk key_walk_begin(struct value line)
{
    while (line.size && line.text[line.size - 1] == '\r')
        line.size--;
    size_t start = token_object_start(line);
    return (struct key_walk){
        line, {start, line.size}, start < line.size ? start + 1 : 0, start < line.size};
}

static bool next_member(const struct structure_kernels *kernels, struct key_walk *walk,
                        struct keyed_value *found)
{
    struct value line = walk->line;
    const struct value any = {line.text, 0};
    while ((walk->at = kernels->next_member(line.text, walk->at, line.size, any)) < line.size &&
           line.text[walk->at] == '"') {
        struct token key = token_of_json(kernels, line, walk->at);
        walk->at = skip_json_space(line, key.end);
        if (walk->at == line.size || line.text[walk->at] != ':')
            continue;
        struct token value = token_of_json(kernels, line, skip_json_space(line, walk->at + 1));
        walk->at = value.end;
        *found = (struct keyed_value){key.place, value.place, true, value.escaped};
        if (!value.is_cut)
            return true;
    }
    walk->object.end = walk->at + (walk->at < line.size);
    return false;
}

static bool next_pair(const struct structure_kernels *kernels, struct key_walk *walk,
                      struct keyed_value *found)
{
    struct value line = walk->line;
    for (size_t at = walk->at, key = SIZE_MAX; at < line.size;) {
        if (at >= walk->object.start && at < walk->object.end) {
            if (at == walk->object.start || token_object_has_key(kernels, line, walk->object.start))
                at = walk->object.end;
            else
                walk->object.end = walk->object.start;
            key = SIZE_MAX;
        } else if (line.text[at] == '"') {
            at = token_of_json(kernels, line, at).end;
            key = SIZE_MAX;
        } else if (line.text[at] == '=' && key < at && !pair_may_start(line, at)) {
            struct token value = token_of_pair(kernels, line, at + 1, walk->object.start);
            *found = (struct keyed_value){{key, at}, value.place, false, value.escaped};
            walk->at = value.end;
            return !value.is_cut;
        } else {
            key = pair_may_start(line, at) ? at : key;
            at++;
        }
    }
    return false;
}

bool key_walk_next(const struct field_reader *reader, struct key_walk *walk,
                   struct keyed_value *found)
{
    if (walk->in_object) {
        if (next_member(reader->kernels, walk, found))
            return true;
        walk->in_object = false;
        walk->at = 0;
    }
    return next_pair(reader->kernels, walk, found);
}
