/* What identifies a log's text: hashes of both ends of its first `size` bytes. The head rules out
   most other files at once. The tail tells apart logs that begin with the same banner. Up to two
   samples' worth, the two cover every byte.

   The bytes are hashed before any decoding, so a fingerprint does not depend on the encoding or the
   options. It can be compared with a compressed file too, by unpacking that. */
#ifndef BSGREP_INPUT_LOGS_FINGERPRINT_H
#define BSGREP_INPUT_LOGS_FINGERPRINT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    FINGERPRINT_SAMPLE = 4 << 10,
    /* Of a compressed file, so much is unpacked to take its fingerprint. Under --follow, a text
       that is longer is taken to be more than a banner. */
    LONGEST_BANNER = 64 << 10,
};

/* All zeros is that of an empty text, with which every text begins. */
struct fingerprint {
    uint64_t size;
    uint64_t head; /* of the first half, or of FINGERPRINT_SAMPLE bytes if that is less */
    uint64_t tail; /* likewise of the second half, at its end */
};

/* How a file compares with the text that a fingerprint was taken of. */
enum likeness {
    TEXT_UNREADABLE, /* errno says why */
    TEXT_OTHER,
    TEXT_SHORTER, /* it has the head, but ends before `size` */
    TEXT_EQUAL,
    TEXT_LONGER, /* it begins with that text */
};

bool file_is_compressed(int fd);

/* With `unpacks`, these two move the descriptor's offset, and take damage for the end of the text.
 */

/* Takes the fingerprint of the first `size` bytes, or if it `unpacks` of all where there are fewer.
   The result is TEXT_EQUAL or more if it could be taken. */
enum likeness fingerprint_take(int fd, bool unpacks, uint64_t size, struct fingerprint *print);
enum likeness fingerprint_compare(int fd, bool unpacks, const struct fingerprint *print);

#endif
