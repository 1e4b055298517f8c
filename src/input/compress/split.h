/* Cuts compressed data into segments that can be decompressed apart, without decompressing it: runs
   of zstd frames or of BGZF's gzip members, whose headers give their sizes, and blocks of bzip2. */
#ifndef BSGREP_INPUT_COMPRESS_SPLIT_H
#define BSGREP_INPUT_COMPRESS_SPLIT_H

#include "base/vector.h"
#include "input/compress/codec.h"

enum { SPLIT_MOST_WINDOW = 8 << 20 }; /* a frame that needs more is no segment */

/* Where the next segment begins. All zeros is the start of a frame. */
struct split_point {
    uint64_t byte;
    /* The rest is for bzip2. */
    unsigned bit;
    uint8_t level;       /* from the header of the frame, or 0 in front of it */
    uint32_t checksum;   /* of the frame's blocks so far */
    unsigned false_ends; /* so many of the next magic numbers are known to be data */
    size_t scanned;      /* so many bytes are known to have no magic number */
};

struct segment {
    VECTOR(uint8_t) data;
    bool cut;               /* the input ends within it */
    enum codec_result then; /* CODEC_FRAME_END, or the failure that follows it */
};

struct split_limits {
    size_t least, most; /* the bytes of a run of frames */
};

enum split { SPLIT_DONE, SPLIT_NEEDS_MORE, SPLIT_NONE, SPLIT_NO_MEMORY };

/* Whether segments of `format` end at a magic number that compressed data can hold by chance. Such
   a segment is valid if it gives text and then needs more input. With no text, the end was
   false. */
static inline bool split_guesses(enum format format)
{
    return format == FORMAT_BZIP2;
}

/* `sample` begins at `point`, which it moves past the segment. SPLIT_NONE comes only between
 * frames.
 */
enum split split_next(enum format format, struct sample sample, struct split_limits limits,
                      struct split_point *point, struct segment *segment);

#endif
