#include "base/tuning.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bitmap.h"
#include "base/block.h"
#include "base/os/processor.h"

const char *isa_name(enum isa isa)
{
    static const char *const names[ISA_COUNT] = {"portable", "avx2", "avx512", "neon"};
    return names[isa];
}

const char *fast_path_name(enum fast_path path)
{
    static const char *const names[] = {
        "needles",     "dictionary", "streams", "lanes",    "decode",     "spans",   "rewrite",
        "backtrack",   "mapping",    "prescan", "shift-or", "skim",       "cut",     "backward",
        "stamps",      "unpack",     "notify",  "pieces",   "favourites", "probes",  "tags",
        "early-spans", "rewindow",   "starts",  "bulk",     "boms",       "convert", "structure",
        "filter",      "sift",       "pipes"};
    return names[bits_lowest(path)];
}

const char *choice_name(enum choice choice)
{
    static const char *const names[CHOICE_COUNT] = {"rules",  "route", "engine",
                                                    "starts", "fetch", "handover"};
    return names[choice];
}

bool isa_available(enum isa isa)
{
    switch (isa) {
#ifdef HAVE_X86_KERNELS
    case ISA_AVX2:
        return X86_HAS(AVX2, "avx2") && X86_HAS(BMI2, "bmi2");
    case ISA_AVX512:
#ifdef SIMD_EMULATE_AVX512
        return isa_available(ISA_AVX2);
#else
        /* The first processors with AVX-512 lack these, and slow down when it is used. */
        return isa_available(ISA_AVX2) && X86_HAS(AVX512BW, "avx512bw") &&
               X86_HAS(AVX512_VBMI, "avx512vbmi") && X86_HAS(AVX512_VBMI2, "avx512vbmi2") &&
               X86_HAS(AVX512_VPOPCNTDQ, "avx512vpopcntdq");
#endif
#endif
#ifdef HAVE_NEON_KERNELS
    case ISA_NEON:
#endif
    case ISA_PORTABLE:
        return true;
    default:
        return false;
    }
}

struct tuning tuning_default(void)
{
    enum isa best = ISA_COUNT - 1;
    while (!isa_available(best))
        best--;
    return (struct tuning){.isa = best};
}

/* Whether the `size` bytes at `word` are `prefix` and then `name`. */
static bool spells(const char *word, size_t size, const char *prefix, const char *name)
{
    size_t first = strlen(prefix);
    return size == first + strlen(name) && !memcmp(word, prefix, first) &&
           !memcmp(word + first, name, size - first);
}

/* Whether the word is `name`, "=" and a number up to `most`. */
static bool sets_number(const char *word, size_t size, const char *name, size_t most,
                        size_t *number)
{
    size_t first = strlen(name) + 1;
    if (size <= first || !spells(word, first, name, "=") ||
        strspn(word + first, "0123456789") != size - first)
        return false;
    *number = strtoul(word + first, NULL, 10);
    return *number <= most;
}

static bool refuse(const char *word, size_t size, struct error *error)
{
    char names[sizeof error->message] = "";
    for (unsigned path = 1; path & FAST_ALL; path <<= 1) {
        size_t used = strlen(names);
        (void)snprintf(names + used, sizeof names - used, " %s", fast_path_name(path));
    }
    return error_set(error, "BSGREP_TUNING: invalid switch '%.*s'; the fast paths are:%s",
                     (int)size, word, names);
}

static bool apply(struct tuning *tuning, const char *word, size_t size, struct error *error)
{
    for (enum isa isa = 0; isa < ISA_COUNT; isa++)
        if (spells(word, size, "isa=", isa_name(isa))) {
            tuning->isa = isa;
            return isa_available(isa) ||
                   error_set(error, "BSGREP_TUNING: this machine has no %s", isa_name(isa));
        }
    for (unsigned path = 1; path & FAST_ALL; path <<= 1)
        if (spells(word, size, "no-", fast_path_name(path))) {
            tuning->off |= path;
            return true;
        }
    if (spells(word, size, "", "eager")) {
        tuning->eager = true;
        return true;
    }
    if (spells(word, size, "", "fixed")) {
        memset(tuning->fixed, 1, sizeof tuning->fixed);
        return true;
    }
    size_t way;
    for (enum choice choice = 0; choice < CHOICE_COUNT; choice++)
        if (sets_number(word, size, choice_name(choice), UINT8_MAX - 1, &way)) {
            tuning->fixed[choice] = (uint8_t)(way + 1);
            return true;
        }
    if (sets_number(word, size, "buffer", 1 << 30, &tuning->buffer_size) && tuning->buffer_size)
        return true;
    return refuse(word, size, error);
}

bool tuning_parse(struct tuning *tuning, const char *list, struct error *error)
{
    for (list += strspn(list, ","); *list; list += strspn(list, ",")) {
        size_t size = strcspn(list, ",");
        if (!apply(tuning, list, size, error))
            return false;
        list += size;
    }
    return true;
}
