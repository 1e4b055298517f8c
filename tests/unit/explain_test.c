#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "regex/regex.h"

static const struct dialect extended = {.syntax = SYNTAX_EXTENDED, .encoding = ENCODING_UTF8};
static const struct dialect augmented = {.syntax = SYNTAX_AUGMENTED, .encoding = ENCODING_UTF8};

/* The output, or else "error: " and the cause. Patterns are separated by newlines. */
static const char *explain(enum explanation form, const struct dialect *dialect, const char *list)
{
    static char output[1 << 20];
    struct pattern patterns[4];
    size_t count = 0;
    for (const char *at = list; count == 0 || *at++; count++) {
        patterns[count] = (struct pattern){(const uint8_t *)at, strcspn(at, "\n")};
        at += patterns[count].size;
    }
    FILE *out = fmemopen(output, sizeof output, "w");
    cr_assert_not_null(out);
    struct error error;
    if (!explain_automaton(form, patterns, count, dialect, &(struct warnings){0}, out, &error)) {
        cr_expect_eq(ftell(out), 0, "%s printed something and then failed", list);
        fprintf(out, "error: %s", error.message);
    }
    fclose(out);
    return output;
}

/* The accepting states and the edges of a diagram, on one line: "(2) 0a1 1b2". */
static const char *sketch(enum explanation form, const struct dialect *dialect, const char *list)
{
    static char output[4096];
    FILE *out = fmemopen(output, sizeof output, "w");
    cr_assert_not_null(out);
    fputc(' ', out);
    for (const char *line = explain(form, dialect, list); *line; line = strchr(line, '\n') + 1) {
        char from[8];
        char to[8];
        char text[100];
        cr_assert(strchr(line, '\n'), "%s", line);
        if (sscanf(line, " %7[0-9] -> %7[0-9] [label=\"%99[^\"]", from, to, text) == 3)
            fprintf(out, " %s%s%s", from, text, to);
        else if (sscanf(line, " %7[0-9] [shape=%99[a-z]", from, text) == 2 &&
                 !strcmp(text, "doublecircle"))
            fprintf(out, " (%s)", from);
    }
    fclose(out);
    return output + strspn(output, " ");
}

static size_t count_of(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

#define EXPECT_HAS(text, part)                                                                     \
    do {                                                                                           \
        const char *whole = (text);                                                                \
        cr_expect(strstr(whole, part), "no %s in %s", part, whole);                                \
    } while (0)

Test(explain, figure_1_has_four_derivatives)
{
    cr_expect_str_eq(sketch(EXPLAIN_DERIVATIVES, &extended, "(ab|b)*ba"),
                     "(3) 0a1 0b2 1b0 2a3 2b2 3b0");
    const char *dot = explain(EXPLAIN_DERIVATIVES, &extended, "(ab|b)*ba");
    cr_expect_eq(count_of(dot, "circle"), 4);
    EXPECT_HAS(dot, "start [shape=point];");
    EXPECT_HAS(dot, "start -> 0;");
    EXPECT_HAS(dot, "\"0: (ab|b)*ba\\l\"");
    EXPECT_HAS(dot, "\"1: b(ab|b)*ba\\l\"");
    EXPECT_HAS(dot, "\"2: (ab|b)*ba|a\\l\"");
    EXPECT_HAS(dot, "\"3: b(ab|b)*ba|\u03B5\\l\"");
}

Test(explain, figure_3_has_a_state_for_each_position)
{
    cr_expect_str_eq(sketch(EXPLAIN_NFA, &extended, "(ab|b)*ba"),
                     "(5) 0a1 0b3 0b4 1b2 2a1 2b3 2b4 3a1 3b3 3b4 4a5");
    cr_expect_eq(count_of(explain(EXPLAIN_NFA, &extended, "(ab|b)*ba"), "circle"), 6);
}

Test(explain, figure_4_has_the_follow_sets)
{
    cr_expect_str_eq(explain(EXPLAIN_FOLLOW, &extended, "(ab|b)*ba"),
                     "first: 1 3 4\n1 a: 2\n2 b: 1 3 4\n3 b: 1 3 4\n4 b: 5\n5 a: !\n");
}

Test(explain, perl_has_lists_in_order_of_preference)
{
    static const struct dialect perl = {.syntax = SYNTAX_PERL, .encoding = ENCODING_UTF8};
    cr_expect_str_eq(explain(EXPLAIN_FOLLOW, &perl, "(a+?)b*"),
                     "first: 1[open 1]\n1 a: 2[close 1] ![close 1] 1\n2 b: 2 !\n");
    cr_expect_str_eq(explain(EXPLAIN_FOLLOW, &perl, "(?<=ab)\\K(?:\\b|)c++(?<!d)"),
                     "first: 3[look 1, \\K]\nlook 1, from 2 back: 1\n1 a: 2\n2 b: !\n"
                     "3 c: 3 ![cut, not after d]\n");
    cr_expect_str_eq(explain(EXPLAIN_FOLLOW, &perl, "(?:^|(a?))b"),
                     "first: 2[^] 1[open 1] 2[open 1, close 1]\n1 a: 2[close 1]\n2 b: !\n");
    EXPECT_HAS(explain(EXPLAIN_NFA, &perl, "a(?=bc)"), "try --explain=follow");
    EXPECT_HAS(explain(EXPLAIN_FOLLOW, &perl, "(?:(^)|($)){40}"),
               "error: the automaton is too large");
}

Test(explain, subsets_are_named_by_their_positions)
{
    cr_expect_str_eq(sketch(EXPLAIN_DFA, &extended, "(ab|b)*ba"),
                     "(4) 0a1 0b2 1b3 2a4 2b2 3a1 3b2 4b3");
    EXPECT_HAS(explain(EXPLAIN_DFA, &extended, "(ab|b)*ba"), "doublecircle, label=\"1,5\"");
}

Test(explain, several_patterns_are_one_union)
{
    cr_expect_str_eq(explain(EXPLAIN_FOLLOW, &extended, "ab\nc*"),
                     "first: 1 3 !\n1 a: 2\n2 b: !\n3 c: 3 !\n");
}

Test(explain, repeats_are_unrolled_nested)
{
    cr_expect_str_eq(explain(EXPLAIN_FOLLOW, &extended, "a{1,3}"),
                     "first: 1\n1 a: 2 !\n2 a: 3 !\n3 a: !\n");
}

Test(explain, assertions_are_conditions)
{
    cr_expect_str_eq(explain(EXPLAIN_FOLLOW, &extended, "^a\\b.(\\>|$)"),
                     "first: 1[^]\n1 a: 2[\\b]\n2 .: ![$|\\>]\n");
    cr_expect_str_eq(sketch(EXPLAIN_NFA, &extended, "^a\\b.$"), "(2) 0a1 1.\\nif \\\\b2");
    EXPECT_HAS(explain(EXPLAIN_NFA, &extended, ".\\b"), "doublecircle, label=\"1\\nif \\\\b\"");
    for (enum explanation form = EXPLAIN_DFA; form <= EXPLAIN_DERIVATIVES; form++)
        cr_expect_str_eq(sketch(form, &extended, "^a\\b.$"), "(2) 0a1 1\\\\W2");
}

Test(explain, dead_states_are_left_out)
{
    for (enum explanation form = EXPLAIN_NFA; form <= EXPLAIN_DERIVATIVES; form++) {
        cr_expect_str_eq(sketch(form, &extended, "a|b^c"), "(1) 0a1");
        cr_expect_eq(count_of(explain(form, &extended, "a^b"), "circle"), 1);
    }
    cr_expect_str_eq(sketch(EXPLAIN_DERIVATIVES, &augmented, "~(.*a.*)"), "(0) 0[^a]0");
}

Test(explain, classes_read_as_they_were_written)
{
    static const char *const sets[] = {
        ".",          "\\.",         "[ ]",          "\\t",          "é",      "\\w",
        "\\W",        "\\s",         "\\S",          "[0-9]",        "[^a-z]", "[0-9A-Fa-f]",
        "[ab]",       "[[:alpha:]]", "[^[:upper:]]", "[[:alpha:]_]", "\\x01",  "\\p{Lu}",
        "\\p{Greek}", "\\P{Lu}",     "[а-я]",
    };
    for (size_t i = 0; i < sizeof sets / sizeof *sets; i++) {
        char expected[64];
        snprintf(expected, sizeof expected, "first: 1\n1 %s: !\n", sets[i]);
        cr_expect_str_eq(explain(EXPLAIN_FOLLOW, &extended, sets[i]), expected);
    }
    struct dialect bytes = {.encoding = ENCODING_BYTES, .ignore_case = true};
    cr_expect_str_eq(explain(EXPLAIN_FOLLOW, &bytes, "a\xE9"), "first: 1\n1 [Aa]: 2\n2 \\xE9: !\n");
    EXPECT_HAS(explain(EXPLAIN_DFA, &extended, "\\w|ab"), "(\\\\w&amp;[^a])");
}

Test(explain, labels_are_escaped_for_dot)
{
    const char *dot = explain(EXPLAIN_NFA, &extended, "\"\\\\");
    EXPECT_HAS(dot, "0 -> 1 [label=\"\\\"\"];");
    EXPECT_HAS(dot, "1 -> 2 [label=\"\\\\\\\\\"];");
}

Test(explain, what_cannot_be_shown_is_refused)
{
    EXPECT_HAS(explain(EXPLAIN_FOLLOW, &extended, "(a)\\1"), "error: a pattern with back-ref");
    EXPECT_HAS(explain(EXPLAIN_DFA, &augmented, "a&b"), "--explain=derivatives");
    EXPECT_HAS(explain(EXPLAIN_NFA, &extended, "a\n(b"), "error: ");
    EXPECT_HAS(explain(EXPLAIN_NFA, &extended, "(a?){2500}"), "error: the automaton is too large");
    for (enum explanation form = EXPLAIN_NFA; form <= EXPLAIN_DERIVATIVES; form++) {
        cr_expect_eq(count_of(explain(form, &extended, "a{9999}"), "doublecircle"), 1);
        EXPECT_HAS(explain(form, &extended, "a{10000}"), "more than 10000 states");
    }
}
