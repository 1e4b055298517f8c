/* Picks, at run time, one of the builds of a kernel file. */
#ifndef BSGREP_BASE_SIMD_DISPATCH_H
#define BSGREP_BASE_SIMD_DISPATCH_H

#include "base/tuning.h"

#if defined(HAVE_X86_KERNELS)
#define DISPATCH_CHOICE(name, isa)                                                                 \
    ((isa) == ISA_AVX512 ? &name##_avx512 : (isa) == ISA_AVX2 ? &name##_avx2 : &name##_portable)
#elif defined(HAVE_NEON_KERNELS)
#define DISPATCH_CHOICE(name, isa) ((isa) == ISA_NEON ? &name##_neon : &name##_portable)
#else
#define DISPATCH_CHOICE(name, isa) ((void)(isa), &name##_portable)
#endif

/* For a table of functions `struct name`, which a kernel file defines as SIMD_NAME(name): declares
   its builds, and defines name(isa), which returns one. */
#define DISPATCH(name)                                                                             \
    extern const struct name name##_portable, name##_avx2, name##_avx512, name##_neon;             \
    static inline const struct name *name(enum isa isa)                                            \
    {                                                                                              \
        return DISPATCH_CHOICE(name, isa);                                                         \
    }

#endif
