#include "input/decode/signature.h"

enum likeness signature_compare(const struct signature *signature, const struct stream *stream)
{
    const uint8_t *bytes = stream_bytes(stream);
    for (size_t i = 0; i < signature->size; i++) {
        if (i == stream_held(stream))
            return ALIKE_SO_FAR;
        uint8_t mask = signature->mask ? (uint8_t)signature->mask[i] : UINT8_MAX;
        if ((bytes[i] ^ (uint8_t)signature->bytes[i]) & mask)
            return UNLIKE;
    }
    return ALIKE;
}

bool signature_awaits(const struct signature *signature, struct stream *stream)
{
    enum likeness likeness;
    while ((likeness = signature_compare(signature, stream)) == ALIKE_SO_FAR)
        if (stream_hold_more(stream, STREAM_CAPACITY, WAIT_FOREVER) != FLOW_MORE)
            return stream_held(stream) >= signature->least;
    return likeness == ALIKE;
}
