#include "output/template.h"

#include <stdlib.h>

#define DIGITS "0123456789"
#define NAME_BYTES DIGITS "_ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

struct template_part {
    enum { PART_TEXT, PART_MATCH, PART_GROUP } kind;
    struct span text; /* in template.text */
    size_t group;     /* in template.groups */
};

bool template_add_group(struct template *template, struct template_group group, size_t *index)
{
    for (*index = 0; *index < template->groups.count; ++*index) {
        struct template_group known = template->groups.items[*index];
        if (known.number == group.number && known.size == group.size &&
            (!group.name || !memcmp(known.name, group.name, group.size)))
            return true;
    }
    return VECTOR_PUSH(&template->groups, group);
}

static bool add_reference(struct template *template, const char *name, size_t size)
{
    struct template_group group = {name, size, 0};
    if (strspn(name, DIGITS) >= size) {
        unsigned long long number = strtoull(name, NULL, 10);
        group =
            (struct template_group){.number = number < UINT32_MAX ? (uint32_t)number : UINT32_MAX};
        if (!number)
            return VECTOR_PUSH(&template->parts, (struct template_part){.kind = PART_MATCH});
    }
    size_t index;
    return template_add_group(template, group, &index) &&
           VECTOR_PUSH(&template->parts, (struct template_part){PART_GROUP, .group = index});
}

/* The size of the reference at `at` with its `$`, or 0 if there is none. */
static size_t reference_size(const char *at, struct span *name)
{
    if (at[0] != '$')
        return 0;
    bool braced = at[1] == '{';
    size_t size = braced ? 0 : strspn(at + 1, DIGITS);
    name->start = 1 + (size_t)braced;
    name->end = name->start + (size ? size : strspn(at + name->start, NAME_BYTES));
    return name->end == name->start || (braced && at[name->end] != '}') ? 0 : name->end + braced;
}

bool template_parse(struct template *template, const char *text)
{
    size_t size = strlen(text);
    if (!(template->text = calloc(size + BUFFER_SHORT + 1, 1)))
        return false;
    text = memcpy(template->text, text, size + 1);
    for (size_t at = 0; at < size;) {
        struct span name;
        size_t taken = reference_size(text + at, &name);
        bool added;
        if (taken) {
            added = add_reference(template, text + at + name.start, name.end - name.start);
        } else {
            at += text[at] == '$' && text[at + 1] == '$';
            taken = 1 + strcspn(text + at + 1, "$");
            added = VECTOR_PUSH(&template->parts,
                                (struct template_part){PART_TEXT, {at, at + taken}, 0});
        }
        if (!added)
            return false;
        at += taken;
    }
    return true;
}

void template_free(struct template *template)
{
    free(template->parts.items);
    free(template->groups.items);
    free(template->text);
}

void template_put(const struct template *template, const uint8_t *text, struct span match,
                  const struct span *groups, struct buffer *out)
{
    for (size_t i = 0; i < template->parts.count; i++) {
        const struct template_part *part = &template->parts.items[i];
        const uint8_t *from = part->kind == PART_TEXT ? (const uint8_t *)template->text : text;
        struct span span = part->kind == PART_GROUP  ? groups[part->group]
                           : part->kind == PART_TEXT ? part->text
                                                     : match;
        buffer_put_short(out, from + span.start, span.end - span.start);
    }
}
