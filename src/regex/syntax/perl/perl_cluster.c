/* \X, one extended grapheme cluster, by the rules of PCRE2 10.42. Unlike Unicode's, they join
   neighbouring pictographs, and put no marks on a flag.

   Flags pair up from where \X starts, and not from the start of their run. */
#include "regex/syntax/perl/perl.h"

enum { MOST_STEPS = 5 };

const struct expr *perl_cluster(struct parser *parser)
{
    /* In order of preference. Each step is a repeat mark and the name of a set. */
    static const char ways[][MOST_STEPS][12] = {
        {"1cr", "1lf"},
        {"1breaks"},
        {"1picture", "*joins", "*marks"},
        {"*prepend", "1flag", "?flag"},
        {"*prepend", "*l", "1v|lv", "*v", "*t"},
        {"*prepend", "*l", "1lvt", "*t"},
        {"*prepend", "+l"},
        {"*prepend", "+t"},
        {"*prepend", "1other"},
        {"+prepend"},
    };
    enum { FIRST_WITH_MARKS = 4 };
    size_t all = parser_begin_list(parser);
    for (size_t way = 0; way < sizeof ways / sizeof *ways; way++) {
        size_t steps = parser_begin_list(parser);
        for (size_t i = 0; i < MOST_STEPS + 1; i++) {
            const char *step = i < MOST_STEPS            ? ways[way][i]
                               : way >= FIRST_WITH_MARKS ? "*marks"
                                                         : "";
            if (!*step)
                continue;
            const struct expr *set =
                parser_set(parser, parser_clip(parser, class_of_cluster(parser->arena, step + 1)));
            parser_append(parser, *step == '1' ? set
                                               : expr_repeat(parser->arena, set, *step == '+',
                                                             *step == '?' ? 1 : EXPR_UNBOUNDED));
        }
        parser_append(parser, parser_join(parser, EXPR_CONCAT, steps));
    }
    return parser_atomic(parser, parser_join(parser, EXPR_UNION, all));
}
