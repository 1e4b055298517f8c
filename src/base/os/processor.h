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
#else
#define X86_HAS(feature, name) __builtin_cpu_supports(name)
#endif

#endif
