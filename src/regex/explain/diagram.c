#include "regex/explain/diagram.h"

#define LEFT_OUT UINT32_MAX

bool explainer_has_room(const struct explainer *explainer, size_t states)
{
    if (states > EXPLAIN_MOST_STATES)
        return error_set(explainer->error,
                         "the automaton has more than %d states, too many to show",
                         EXPLAIN_MOST_STATES);
    if (explainer->arena->total + state_source_bytes(explainer->source) > EXPLAIN_MOST_BYTES)
        return error_set(explainer->error, "the automaton is too large to show in %d MiB",
                         EXPLAIN_MOST_BYTES >> 20);
    return true;
}

/* Which states the start reaches, or else which reach an accepting one. */
static const bool *find_connected(struct arena *arena, const struct diagram *diagram, bool forwards)
{
    /* The edges that leave each state, as linked lists of their indexes plus one. */
    size_t *heads = ARENA_NEW(arena, size_t, diagram->state_count);
    size_t *links = ARENA_NEW(arena, size_t, diagram->edge_count);
    for (size_t i = 0; i < diagram->edge_count; i++) {
        size_t *head = &heads[forwards ? diagram->edges[i].from : diagram->edges[i].to];
        links[i] = *head;
        *head = i + 1;
    }
    bool *found = ARENA_NEW(arena, bool, diagram->state_count);
    uint32_t *stack = ARENA_NEW(arena, uint32_t, diagram->state_count);
    size_t depth = 0;
    for (uint32_t i = 0; i < diagram->state_count; i++) {
        found[i] = forwards ? i == 0 : diagram->states[i].accepting;
        if (found[i])
            stack[depth++] = i;
    }
    while (depth)
        for (size_t link = heads[stack[--depth]]; link; link = links[link - 1]) {
            uint32_t next = forwards ? diagram->edges[link - 1].to : diagram->edges[link - 1].from;
            if (!found[next])
                stack[depth++] = next;
            found[next] = true;
        }
    return found;
}

/* Escapes & too, since Graphviz expands HTML entities in any string. */
static void print_escaped(const char *string, FILE *out)
{
    for (; *string; string++)
        if (*string == '"' || *string == '\\' || *string == '\n')
            fprintf(out, "\\%c", *string == '\n' ? 'n' : *string);
        else if (*string == '&')
            fputs("&amp;", out);
        else
            fputc(*string, out);
}

static void print_label(const char *label, FILE *out)
{
    fputs("label=\"", out);
    print_escaped(label, out);
    fputc('"', out);
}

static void print_legend(const struct diagram *diagram, const uint32_t *numbers, FILE *out)
{
    if (!diagram->states[0].legend)
        return;
    fputs("    labeljust=l;\n    label=\"\\l\"", out);
    for (size_t i = 0; i < diagram->state_count; i++)
        if (numbers[i] != LEFT_OUT) {
            fprintf(out, "\n        + \"%u: ", numbers[i]);
            print_escaped(diagram->states[i].legend, out);
            fputs("\\l\"", out);
        }
    fputs(";\n", out);
}

void diagram_print(struct arena *arena, const struct diagram *diagram, FILE *out)
{
    const bool *reached = find_connected(arena, diagram, true);
    const bool *alive = find_connected(arena, diagram, false);
    uint32_t *numbers = ARENA_NEW(arena, uint32_t, diagram->state_count);
    for (uint32_t i = 0, next = 0; i < diagram->state_count; i++)
        numbers[i] = i == 0 || (reached[i] && alive[i]) ? next++ : LEFT_OUT;

    fputs("digraph {\n    rankdir=LR;\n    fontname=monospace;\n    node [fontname=monospace];\n"
          "    edge [fontname=monospace];\n    start [shape=point];\n",
          out);
    for (size_t i = 0; i < diagram->state_count; i++) {
        const struct diagram_state *state = &diagram->states[i];
        if (numbers[i] == LEFT_OUT)
            continue;
        fprintf(out, "    %u [shape=%s", numbers[i], state->accepting ? "doublecircle" : "circle");
        if (state->label) {
            fputs(", ", out);
            print_label(state->label, out);
        }
        fputs("];\n", out);
    }
    fputs("    start -> 0;\n", out);
    for (size_t i = 0; i < diagram->edge_count; i++) {
        const struct diagram_edge *edge = &diagram->edges[i];
        if (!reached[edge->from] || !alive[edge->to])
            continue;
        fprintf(out, "    %u -> %u [", numbers[edge->from], numbers[edge->to]);
        print_label(edge->label, out);
        fputs("];\n", out);
    }
    print_legend(diagram, numbers, out);
    fputs("}\n", out);
}
