#include "regex/prefilter/literals.h"

enum { SHOWN = 4 };

static void print_byte(size_t byte, FILE *out)
{
    if (byte >= ' ' && byte < 0x7F)
        fputc((int)byte, out);
    else
        fprintf(out, "\\x%02zX", byte);
}

static void print_bytes(const struct byteset *set, FILE *out)
{
    bool several = byteset_size(set) > 1;
    fputs(several ? "[" : "", out);
    for (size_t first = byteset_next(set, 0), last; first < 256;
         first = byteset_next(set, last + 1)) {
        for (last = first; last < 255 && byteset_has(set, (uint8_t)(last + 1));)
            last++;
        print_byte(first, out);
        fputs(last > first + 1 ? "-" : "", out);
        if (last > first)
            print_byte(last, out);
    }
    fputs(several ? "]" : "", out);
}

void literals_print(const struct literal_set *set, FILE *out)
{
    for (size_t i = 0; i < set->count && i < SHOWN; i++) {
        fputs(i ? " or \"" : "\"", out);
        for (size_t j = 0; j < set->literals[i].size; j++)
            print_bytes(set->literals[i].bytes[j], out);
        fputc('"', out);
    }
    if (set->count > SHOWN)
        fprintf(out, " or %zu more", set->count - SHOWN);
}
