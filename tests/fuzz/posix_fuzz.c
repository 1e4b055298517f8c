/* A libFuzzer target for the parser of -E, -G, -X and -F. The first byte picks among them. */
#include "pattern_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const enum syntax syntaxes[] = {SYNTAX_EXTENDED, SYNTAX_BASIC, SYNTAX_AUGMENTED,
                                           SYNTAX_FIXED};
    if (size > 0)
        fuzz_pattern(syntaxes[data[0] % 4], data + 1, size - 1);
    return 0;
}
