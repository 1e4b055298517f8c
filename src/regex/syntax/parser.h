/* What the parsers of all syntaxes share: a cursor, the limits, and the leaves of the tree.
   Private to this directory.

   A function that fails sets the error and returns NULL or false. */
#ifndef BSGREP_REGEX_SYNTAX_PARSER_H
#define BSGREP_REGEX_SYNTAX_PARSER_H

#include <string.h>

#include "regex/syntax/classes.h"
#include "regex/syntax/parse.h"

enum {
    PARSER_END = -1,
    PARSER_CACHED_LITERALS = 128,
    PARSER_CACHED_SETS = 31,
    PARSER_CACHED_ASSERTIONS = 17,
    PARSER_CACHED_BRACKETS = 127,
    PARSER_CACHED_NODES = 256,
    PARSER_MOST_NAMED_GROUPS = 10000,
};

struct group {
    struct pattern name;
    const struct expr *body;   /* of the first group with this number, in the latest pass */
    struct expr_group *target; /* if a node refers to it */
    uint32_t closed_in[2];     /* how many groups have had this number, in each pass */
    bool captures, called, measured;
};

enum set_operation { SET_NEGATE, SET_FOLD, SET_UNITE, SET_EQUATE };

struct derived_set {
    enum set_operation operation;
    const struct charset *set, *more, *result;
};

/* Leaves that patterns with the same idea of classes and case can share. */
struct leaves {
    const struct charset *classes[2][CLASS_COUNT];
    const struct expr *shorthands[2][CLASS_COUNT]; /* the nodes for those */
    struct derived_set derived[PARSER_CACHED_SETS];
    const struct expr *literals[2][PARSER_CACHED_LITERALS]; /* ASCII; in one case, and in any */
    struct known_bracket {
        struct pattern text;
        bool ignore_case;
        const struct expr *expr;
    } brackets[PARSER_CACHED_BRACKETS];
};

struct parse_cache {
    bool advised[128]; /* by letter: a pattern of the list has been warned about this escape */
    bool advised_perl;
    struct leaves *leaves[2]; /* without (*UCP), and with it */
    const struct expr *assertions[PARSER_CACHED_ASSERTIONS];
    const struct expr *any[2];
    const struct expr
        *nodes[PARSER_CACHED_NODES]; /* small nodes, shared by patterns that repeat them */
    struct expr_stack stack;
};

struct expr_list {
    const struct expr *const *items;
    size_t count;
};

struct parser {
    struct arena *arena;
    const struct dialect *dialect;
    struct error *error;
    const uint8_t *text;
    size_t size, at;
    bool ignore_case; /* at the cursor */
    bool ucp;         /* -P's classes are Unicode's */
    bool warned_of_escape;
    unsigned named;                     /* as in struct parsed */
    uint8_t recent_bytes[UTF8_LONGEST]; /* under ENCODING_BYTES, the last that were named */
    unsigned depth;                     /* levels of nesting around the cursor */
    unsigned deepest;                   /* the most that were reached within the piece being read */

    /* A pattern with references or warnings is read twice. Only then is it known which groups
       must capture, and that no error overrides the warnings. */
    bool wants_second_pass, second_pass;
    const struct warnings *warnings;
    struct group *groups; /* by number, 0 being the whole pattern; kept from the first pass */
    size_t group_count;
    uint32_t groups_opened;

    /* Of -P, from one pass to the next and to perl_finish. */
    unsigned start_options;
    struct pattern *read_names, *marks; /* that back-references or conditions use, and (*SKIP) */
    size_t read_name_count, mark_count;
    struct look_behind *look_behinds; /* whose lengths depend on groups */
    size_t look_behind_count;

    struct parse_cache *cache;
};

struct bounds {
    uint32_t min, max;
};

/* The members of a bracket expression so far. */
struct bracket {
    struct char_range *ranges; /* case applies to these */
    size_t count;
    const struct charset *classes; /* and not to these; may be NULL */
};

static inline bool pattern_equal(struct pattern a, struct pattern b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.text, b.text, a.size) == 0);
}

/* The grammars. Each reads the whole pattern. */
const struct expr *parse_posix(struct parser *parser);
const struct expr *parse_perl(struct parser *parser);

/* What is left to check and to add once -w or -x has been applied and the groups are linked. */
const struct expr *perl_finish(struct parser *parser, const struct expr *whole);

/* Whether the options at the start of a -P pattern have (*UTF). */
bool perl_asks_for_utf(struct pattern pattern);

static inline bool parser_is_digit(int byte)
{
    return byte >= '0' && byte <= '9';
}

/* The byte `ahead` of the cursor, or PARSER_END. */
static inline int parser_peek(const struct parser *parser, size_t ahead)
{
    return parser->at + ahead < parser->size ? parser->text[parser->at + ahead] : PARSER_END;
}

static inline bool parser_sees(const struct parser *parser, const char *text)
{
    for (size_t i = 0; text[i]; i++)
        if (parser_peek(parser, i) != text[i])
            return false;
    return true;
}

/* Steps over `text` if it is next. */
static inline bool parser_take(struct parser *parser, const char *text)
{
    if (!parser_sees(parser, text))
        return false;
    parser->at += strlen(text);
    return true;
}

/* Whether `byte`, which may be PARSER_END, is among `bytes`. */
static inline bool parser_is_one_of(int byte, const char *bytes)
{
    for (; *bytes; bytes++)
        if (byte == *bytes)
            return true;
    return false;
}

/* Steps over the next character, which must exist. */
uint32_t parser_take_char(struct parser *parser);

/* Steps over up to `most` digits and returns how many. The value stops growing at 2^31 - 1. */
size_t parser_take_number(struct parser *parser, unsigned base, size_t most, uint32_t *value);

/* The offset of the next `text` at or after the cursor, or the pattern's size. */
size_t parser_find(const struct parser *parser, const char *text);

void *parser_fail(struct parser *parser, size_t offset, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fails in GNU grep's words or in ours, as the dialect asks. */
void *parser_complain(struct parser *parser, size_t offset, const char *gnu, const char *ours);

void parser_warn(struct parser *parser, enum warning_kind kind, const char *message);

/* Goes one level deeper. The caller decrements `depth` on the way out. */
bool parser_descend(struct parser *parser, size_t offset);

/* Fails if `level` is past the limit on nesting, and otherwise notes it in `deepest`. */
bool parser_reach(struct parser *parser, unsigned level, size_t offset);

bool parser_check_bounds(struct parser *parser, struct bounds bounds, size_t offset);

/* Fails unless the encoding has a character `code`. */
bool parser_check_code(struct parser *parser, uint32_t code, size_t offset);

/* Returns `expr`, unless it has too many symbols. */
const struct expr *parser_check_size(struct parser *parser, const struct expr *expr, size_t offset);

/* Fails if `symbols` are too many, or `expr` unrolls into too many nodes. */
bool parser_check_unrolled(struct parser *parser, const struct expr *expr, uint64_t symbols);

const struct expr *parser_literal(struct parser *parser, uint32_t code);
const struct expr *parser_set(struct parser *parser, const struct charset *set);

/* Any character, or any but LF. */
const struct expr *parser_any(struct parser *parser, bool but_lf);

/* The spellings of the members of `set` in UTF-8. Each branch has one length. */
const struct expr *parser_spell_in_bytes(struct parser *parser, const struct charset *set);

/* Holds in `contexts`, by this pattern's idea of a word. */
const struct expr *parser_assertion(struct parser *parser, unsigned contexts);

const struct expr *parser_repeat(struct parser *parser, const struct expr *child,
                                 struct bounds bounds, bool lazy, size_t offset);
const struct expr *parser_atomic(struct parser *parser, const struct expr *body);
const struct expr *parser_wrap(struct parser *parser, struct expr model, const struct expr *child);

/* Lists nest: items go to the one that was begun last and has not ended. */
static inline size_t parser_begin_list(const struct parser *parser)
{
    return parser->cache->stack.count;
}

static inline void parser_append(struct parser *parser, const struct expr *expr)
{
    expr_stack_push(parser->arena, &parser->cache->stack, expr);
}

/* Appends the characters from the cursor on that are just themselves in every syntax, and that
   nothing can repeat. Returns whether there were any. It only saves time. */
bool parser_append_text(struct parser *parser);

/* The items stay valid until the next one is appended. */
struct expr_list parser_end_list(struct parser *parser, size_t list);

/* Ends a list, and makes one node of it. */
const struct expr *parser_join(struct parser *parser, enum expr_kind kind, size_t list);

/* Returns the number of a new group. */
uint32_t parser_open_group(struct parser *parser);
const struct expr *parser_close_group(struct parser *parser, uint32_t group,
                                      const struct expr *body);

/* A back-reference, call or condition like `model`. */
const struct expr *parser_refer(struct parser *parser, struct expr model);

/* The next number above `after` of a group with this name, or 0. */
uint32_t parser_find_name(const struct parser *parser, struct pattern name, uint32_t after);

/* After the first pass, makes the groups that `wanted` stands for capture in the second. */
struct group_numbers parser_capture(struct parser *parser, struct wanted_group wanted);

/* After the last pass, gives the nodes that refer to groups their bodies. */
bool parser_link_groups(struct parser *parser, const struct expr *whole);

/* After that, works out the lengths of the groups that the length of `expr` depends on. */
void parser_measure_groups(struct parser *parser, const struct expr *expr, unsigned depth);

const struct charset *parser_class(struct parser *parser, enum named_class which, bool negated);

/* `set` without the characters that the encoding lacks. */
const struct charset *parser_clip(struct parser *parser, const struct charset *set);
const struct charset *parser_negate(struct parser *parser, const struct charset *set);

/* The set for [=c=]. */
const struct charset *parser_equivalents(struct parser *parser, uint32_t code);

/* The set for \d, \s, \w or a capital of those, and the node. */
const struct charset *parser_shorthand(struct parser *parser, int letter);
const struct expr *parser_shorthand_node(struct parser *parser, int letter);

/* The property whose name runs from the cursor to `end`, where the cursor is left. */
const struct charset *parser_property(struct parser *parser, size_t end, bool negated);

void bracket_add_range(struct parser *parser, struct bracket *bracket, uint32_t first,
                       uint32_t last);
void bracket_add_class(struct parser *parser, struct bracket *bracket, const struct charset *set);
const struct expr *bracket_finish(struct parser *parser, const struct bracket *bracket,
                                  bool negated);

/* Rule files have the same few bracket expressions over and over. From just after a `[`, steps over
   one that has been read before and returns its node. If there is none, returns NULL, and `known`
   is for bracket_remember, which takes the node once it has been read. */
const struct expr *bracket_recall(struct parser *parser, struct known_bracket *known);
const struct expr *bracket_remember(struct parser *parser, struct known_bracket known,
                                    const struct expr *expr);

/* A bracket expression of -E or -G, from just after its `[`. */
const struct expr *parse_posix_bracket(struct parser *parser);

#endif
