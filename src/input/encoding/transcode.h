/* The stream that converts text to UTF-8, where the encoding may change between 8-bit text and
   UTF-16 at any line start. 8-bit text is read straight into the caller's buffer and searched for
   NULs. Only lines near a NUL, or near the end of a read, are examined further. */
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
    bool plain; /* FAST_CONVERT is off */
};

struct transcoder {
    struct stream stream;
    struct stream *from;
    struct transcoding now; /* its `zeros` may yet be NULs or parts of wide units */
    uint64_t nuls;          /* to be given next */
    size_t cleared;         /* so many of the bytes that `from` holds are in the current form */
    bool undecided;         /* the bytes after the cleared ones may be in another form */
    bool starts_line;       /* those bytes begin a line */
    bool converted;         /* some of the text differs from the input */
};

void transcoder_start(struct transcoder *transcoder, struct stream *from, struct transcoding start);

/* Whether `sample`, after `zeros` zero bytes, would still begin with a binary block once it is
   converted. It reads two blocks at most. */
bool transcoder_leaves_binary(struct sample sample, uint64_t zeros);

#endif
