/* The grammar of -P. */
#include "syntax/parser.h"

const struct expr *parse_perl(struct parser *parser)
{
    return parser_fail(parser, 0, "Perl syntax is not supported");
}
