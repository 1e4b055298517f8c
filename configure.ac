AC_PREREQ([2.69])
AC_INIT([bsgrep], [0.3.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LN_S
AC_CHECK_TOOL([OBJDUMP], [objdump], [false])
AC_CHECK_PROGS([PYTHON], [python3], [python3])
AC_SYS_LARGEFILE
AC_SEARCH_LIBS([iconv_open], [iconv])

AC_ARG_ENABLE([grep-names],
  [AS_HELP_STRING([--enable-grep-names],
    [also install grep, egrep and fgrep links, in LIBEXECDIR/bsgrep])])
AM_CONDITIONAL([GREP_NAMES], [test "$enable_grep_names" = yes])

AC_ARG_ENABLE([strict],
  [AS_HELP_STRING([--enable-strict], [turn on more warnings, and make them errors])])
AM_CONDITIONAL([STRICT], [test "$enable_strict" = yes])

dnl What src/base/os may use beyond POSIX.

AC_ARG_ENABLE([posix-only],
  [AS_HELP_STRING([--enable-posix-only], [use the POSIX fallback for every feature of the system])])
AM_CONDITIONAL([POSIX_ONLY], [test "$enable_posix_only" = yes])
AS_IF([test "$enable_posix_only" = yes], [AC_DEFINE([POSIX_ONLY])],
  [AC_CHECK_DECL([__linux__], [AC_DEFINE([HAVE_LINUX])])])
AC_SUBST([enable_posix_only])
AC_CHECK_MEMBER([struct stat.st_mtim], [], [AC_DEFINE([st_mtim], [st_mtimespec])],
  [#include <sys/stat.h>])

dnl Instruction sets. Each kernel is built for all that the target may have, and chosen at run time.

AC_ARG_ENABLE([avx512-emulation],
  [AS_HELP_STRING([--enable-avx512-emulation],
    [for tests: run the AVX-512 kernels on AVX2, through SIMDe])])
AM_CONDITIONAL([EMULATE_AVX512], [test "$enable_avx512_emulation" = yes])

AC_CHECK_DECL([__x86_64__], [kernels="portable avx2 avx512"],
  [AC_CHECK_DECL([__AARCH64EL__], [kernels="portable neon"], [kernels=portable])])
AS_CASE([$kernels],
  [*avx2*], [AC_DEFINE([HAVE_X86_KERNELS])],
  [*neon*], [AC_DEFINE([HAVE_NEON_KERNELS])])
AM_CONDITIONAL([X86_KERNELS], [test "$kernels" = "portable avx2 avx512"])
AM_CONDITIONAL([NEON_KERNELS], [test "$kernels" = "portable neon"])

dnl Unpacking. Each library is optional, and is loaded on first use where that can be done.

AC_ARG_ENABLE([dlopen],
  [AS_HELP_STRING([--disable-dlopen],
    [link the libraries that unpack instead of loading them on first use])])
AS_CASE([" $CC $CFLAGS $LDFLAGS "], [*" -static "* | *" -static-pie "*], [enable_dlopen=no])

dnl BSGREP_CODEC(OPTION, MACRO, HEADER, LIBRARY, FUNCTION)
dnl Defines MACRO_SONAME as the name that a program linked with LIBRARY would ask for.
AC_DEFUN([BSGREP_CODEC], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [do not unpack with lib$4])])
  AS_IF([test "$with_$1" != no], [
    AC_MSG_CHECKING([for lib$4])
    saved_libs=$LIBS
    LIBS="-l$4 $LIBS"
    AC_LINK_IFELSE(
      [AC_LANG_PROGRAM([[#include <$3>
                         void (*volatile function)(void) = (void (*)(void))$5;]])],
      [soname=`$OBJDUMP -p conftest$EXEEXT 2>/dev/null |
               sed -n 's/^ *NEEDED  *\(lib$4\..*\)/\1/p'`
       AS_IF([test -z "$soname"], [soname=lib$4 enable_dlopen=no])
       AC_DEFINE_UNQUOTED([$2_SONAME], ["$soname"])
       codec_libs="$codec_libs -l$4"
       codecs="$codecs $1"
       AC_MSG_RESULT([$soname])],
      [AC_MSG_RESULT([no])
       AS_IF([test "$with_$1" = yes], [AC_MSG_ERROR([--with-$1 needs lib$4 and $3])])])
    LIBS=$saved_libs
  ])
])
BSGREP_CODEC([isal], [ISAL], [isa-l/igzip_lib.h], [isal], [isal_read_gzip_header])
BSGREP_CODEC([zlib], [ZLIB], [zlib.h], [z], [inflate])
BSGREP_CODEC([zstd], [ZSTD], [zstd.h], [zstd], [ZSTD_DCtx_setParameter])
BSGREP_CODEC([xz], [LZMA], [lzma.h], [lzma], [lzma_code])
BSGREP_CODEC([bzip2], [BZIP2], [bzlib.h], [bz2], [BZ2_bzDecompress])
BSGREP_CODEC([lz4], [LZ4], [lz4frame.h], [lz4], [LZ4F_decompress])
BSGREP_CODEC([libarchive], [ARCHIVE], [archive.h], [archive], [archive_read_support_format_rar5])
AS_CASE([" $codecs "], [*" xz "*],
  [AC_CHECK_DECL([lzma_lzip_decoder], [AC_DEFINE([HAVE_NEWER_LZMA]) codecs="$codecs lzip"], [],
    [#include <lzma.h>])])
AC_SUBST([codecs])

AS_IF([test "$enable_dlopen" != no], [AC_SEARCH_LIBS([dlopen], [dl], [], [enable_dlopen=no])])
AS_IF([test "$enable_dlopen" = no], [
  AC_DEFINE([LINK_CODECS])
  LIBS="$codec_libs $LIBS"
])

dnl For the tests alone.

AC_CHECK_HEADER([criterion/criterion.h],
  [AC_CHECK_LIB([criterion], [criterion_initialize], [criterion=yes])])
AC_CHECK_HEADER([pcre2.h], [AC_CHECK_LIB([pcre2-8], [pcre2_compile_8], [pcre2=yes])], [],
  [#define PCRE2_CODE_UNIT_WIDTH 8])
AM_CONDITIONAL([HAVE_PCRE2], [test "$pcre2" = yes])
AM_CONDITIONAL([UNIT_TESTS], [test "$criterion$pcre2" = yesyes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
AC_MSG_NOTICE([kernels: $kernels])
AC_MSG_NOTICE([unpacking:${codecs:- none}])
AC_MSG_NOTICE([for tests: Criterion ${criterion:-no}, PCRE2 ${pcre2:-no}])
