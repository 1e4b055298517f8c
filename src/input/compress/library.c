#include "input/compress/library.h"

#if defined(__ELF__) && !defined(LINK_CODECS)

/* Tells packaging tools what may be loaded: https://systemd.io/ELF_DLOPEN_METADATA/ */
#define NOTE_OF(name, json)                                                                        \
    __attribute__((used, section(".note.dlopen"), aligned(4))) static const struct {               \
        uint32_t owner_size, text_size, type;                                                      \
        char owner[4], text[(sizeof(json) + 3) / 4 * 4];                                           \
    } name##_note = {4, sizeof(json), 0x407C0C0A, "FDO", json}
#define NOTE(name, soname, formats)                                                                \
    NOTE_OF(name, "[{\"feature\":\"" #name "\",\"description\":\"Search " formats                  \
                  "\",\"priority\":\"recommended\",\"soname\":[\"" soname "\"]}]")

#ifdef ISAL_SONAME
NOTE(isal, ISAL_SONAME, "gzip files, faster than with zlib");
#endif
#ifdef ZLIB_SONAME
NOTE(zlib, ZLIB_SONAME, "gzip files");
#endif
#ifdef ZSTD_SONAME
NOTE(zstd, ZSTD_SONAME, "zstd files");
#endif
#ifdef LZMA_SONAME
NOTE(xz, LZMA_SONAME, "xz, lzma and lzip files");
#endif
#ifdef BZIP2_SONAME
NOTE(bzip2, BZIP2_SONAME, "bzip2 files");
#endif
#ifdef LZ4_SONAME
NOTE(lz4, LZ4_SONAME, "lz4 files");
#endif
#ifdef ARCHIVE_SONAME
NOTE(libarchive, ARCHIVE_SONAME, "tar, zip, 7z and rar archives");
#endif

#endif

#ifdef LINK_CODECS

bool library_load(const char *soname, library_binder *bind, void *api, struct stream *stream)
{
    (void)soname, (void)stream;
    return bind(api, NULL);
}

#else

bool library_load(const char *soname, library_binder *bind, void *api, struct stream *stream)
{
    void *library = dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
    stream->unsupported = !library || !bind(api, library);
    if (!library)
        return error_set(&stream->error, "cannot unpack: %s", dlerror());
    return !stream->unsupported ||
           error_set(&stream->error, "cannot unpack: %s lacks a function", soname);
}

#endif
