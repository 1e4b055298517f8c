/* The stream that gives text as UTF-8, or as the bytes it has, while its encoding changes between
   8-bit text and UTF-16 at any line start. 8-bit text is read straight into the caller's buffer and
   searched for NULs. Only a line near one, or near the end of what was read, is looked at. */
#ifndef BSGREP_INPUT_ENCODING_TRANSCODE_H
#define BSGREP_INPUT_ENCODING_TRANSCODE_H

#include "input/encoding/convert.h"
#include "input/encoding/line_form.h"

/* How the text begins. */
struct transcoding {
    struct line_form form;
    struct converter *converter; /* for 8-bit text, or NULL to leave it as it is */
    uint64_t zeros;              /* how many have been taken from the front of the input */
    bool fixed;                  /* the encoding never changes */
    bool keeps_boms;
};

struct transcoder {
    struct stream stream;
    struct stream *from;
    struct transcoding now; /* its zeros are those that are not yet known to be NULs */
    uint64_t nuls;          /* to be given next */
    size_t cleared;         /* so many of the bytes that `from` holds are in the current form */
    bool undecided;         /* what follows those may be in another */
    bool starts_line;       /* and begins a line */
    bool converted;         /* not all was passed on as it was */
};

void transcoder_start(struct transcoder *transcoder, struct stream *from, struct transcoding start);

/* Whether the first block of what `sample` becomes, after `zeros`, is binary. It looks at two
 * blocks at most. */
bool transcoder_leaves_binary(struct sample sample, uint64_t zeros);

#endif
