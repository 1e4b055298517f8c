/* A libFuzzer target for the parser of -P. */
#include "pattern_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_pattern(SYNTAX_PERL, data, size);
    return 0;
}
