/* The stream that removes a terminal's escape sequences (ECMA-48): control sequences such as
   ESC [ 1 m, strings such as a title or a link, and changes of character set. A sequence that is
   left unfinished ends with its line. */
#ifndef BSGREP_INPUT_ENCODING_ANSI_H
#define BSGREP_INPUT_ENCODING_ANSI_H

#include "input/stream/stream.h"

enum ansi_place { IN_TEXT, AFTER_ESCAPE, IN_INTERMEDIATES, IN_CONTROL_SEQUENCE, IN_STRING };

struct ansi_stripper {
    struct stream stream;
    struct stream *from;
    enum ansi_place place;
};

void ansi_stripper_start(struct ansi_stripper *stripper, struct stream *from);

/* Whether `sample` has a sequence of one of the usual kinds. */
bool ansi_is_in(struct sample sample);

#endif
