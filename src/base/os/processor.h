/* X86_HAS(AVX2, "avx2") tells whether the processor has a feature, given glibc's name for it and
   the compiler's. Asking the processor is slow in a virtual machine, and glibc has asked already.
 */
#ifndef BSGREP_BASE_OS_PROCESSOR_H
#define BSGREP_BASE_OS_PROCESSOR_H

#if defined(HAVE_LINUX) && defined(HAVE_X86_KERNELS) && __has_include(<sys/platform/x86.h>)
#include <sys/platform/x86.h>
#endif
#ifdef CPU_FEATURE_ACTIVE
#define X86_HAS(feature, name) CPU_FEATURE_ACTIVE(feature)
#elif defined(HAVE_LINUX)
#define X86_HAS(feature, name) __builtin_cpu_supports(name)
#elif defined(HAVE_X86_KERNELS)
/* That builtin needs a run-time library which not every toolchain has. */
#include <cpuid.h>
#include <stdbool.h>

/* Bits of CPUID leaf 7: those of EBX, then those of ECX. */
enum { X86_AVX2 = 5, X86_BMI2 = 8, X86_AVX512BW = 30 };
enum { X86_AVX512_VBMI = 32 + 1, X86_AVX512_VBMI2 = 32 + 6, X86_AVX512_VPOPCNTDQ = 32 + 14 };
#define X86_HAS(feature, name) x86_has(X86_##feature)

static inline bool x86_has(unsigned bit)
{
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE))
        return false;
    /* The system must also save the vector registers when it switches threads. */
    unsigned registers = bit < X86_AVX512BW ? 0x06 : 0xE6;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    return (a & registers) == registers && __get_cpuid_count(7, 0, &a, &b, &c, &d) &&
           (bit < 32 ? b : c) >> bit % 32 & 1;
}
#endif

#endif
