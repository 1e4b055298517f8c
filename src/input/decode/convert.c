#include "input/decode/convert.h"

#include <errno.h>

#include "base/text.h"

/* One character of a code page can be several of Unicode. */
enum { GRAIN = 8 * UTF8_LONGEST };

static bool open_iconv(iconv_t *handle, const char *name, struct error *error)
{
    *handle = iconv_open("UTF-8", name);
    if ((intptr_t)*handle != -1)
        return true;
    if (errno == ENOMEM)
        return error_no_memory(error);
    return error_set(error, "unknown encoding '%s' (iconv -l lists the known ones)", name);
}

bool converter_knows(const char *name, struct error *error)
{
    /* To iconv an empty name means the locale's encoding, but it is more likely a slip. */
    if (!*name)
        return error_set(error, "the name of an encoding cannot be empty");
    iconv_t handle;
    if (!open_iconv(&handle, name, error))
        return false;
    iconv_close(handle);
    return true;
}

/* Moves `in` and `out` on, and returns 0 or why it stopped. A NULL `in` gives up any character
   that iconv still holds, and resets it. */
static int run_iconv(iconv_t handle, struct room *in, struct room *out)
{
    char *from = in ? (char *)in->at : NULL, *to = (char *)out->at;
    size_t status = iconv(handle, in ? &from : NULL, in ? &in->size : NULL, &to, &out->size);
    if (in)
        in->at = (uint8_t *)from;
    out->at = (uint8_t *)to;
    return status == (size_t)-1 ? errno : 0;
}

/* An encoding's unit is as many zero bytes as make one NUL. */
static size_t measure_unit(iconv_t handle)
{
    uint8_t zeros[4] = {0}, text[GRAIN];
    struct room in = {zeros, sizeof zeros}, out = {text, sizeof text};
    (void)run_iconv(handle, &in, &out);
    size_t characters = sizeof text - out.size;
    return characters == 1 || characters == 2 ? sizeof zeros / characters : 1;
}

static void replace_unit(struct converter *converter, struct room *room)
{
    size_t held = stream_held(converter->from);
    stream_drop(converter->from, held < converter->form.unit ? held : converter->form.unit);
    room_use(room, utf8_encode(REPLACEMENT_CHARACTER, room->at));
}

static void convert_held(struct converter *converter, struct room *room)
{
    struct stream *from = converter->from;
    if (!converter->by_iconv) {
        stream_drop(from,
                    wide_convert(converter->form, stream_bytes(from), stream_held(from), room));
        return;
    }
    while (stream_held(from) && room->size >= GRAIN) {
        struct room in = {from->buffer + from->start, stream_held(from)};
        int problem = run_iconv(converter->iconv, &in, room);
        stream_drop(from, stream_held(from) - in.size);
        if (problem != EILSEQ || room->size < UTF8_LONGEST)
            return;
        replace_unit(converter, room);
    }
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct converter *converter = (struct converter *)stream;
    size_t before = room->size;
    convert_held(converter, room);
    if (room->size != before)
        return FLOW_MORE;
    enum flow flow = stream_hold_more(converter->from, STREAM_CAPACITY, patience);
    if (flow == FLOW_MORE || flow == FLOW_QUIET)
        return flow;
    if (stream_held(converter->from)) {
        replace_unit(converter, room);
        return FLOW_MORE;
    }
    if (converter->by_iconv)
        (void)run_iconv(converter->iconv, NULL, room);
    return stream_pass_on(stream, converter->from, flow);
}

bool converter_start_wide(struct converter *converter, struct stream *from, struct wide_form form,
                          struct error *error)
{
    converter->from = from;
    converter->form = form;
    converter->by_iconv = false;
    return stream_start(&converter->stream, produce, GRAIN) || error_no_memory(error);
}

bool converter_start_named(struct converter *converter, struct stream *from, const char *name,
                           struct error *error)
{
    if (!converter->has_iconv && !open_iconv(&converter->iconv, name, error))
        return false;
    converter->has_iconv = true;
    struct wide_form form = {.unit = measure_unit(converter->iconv)};
    iconv(converter->iconv, NULL, NULL, NULL, NULL);
    bool started = converter_start_wide(converter, from, form, error);
    converter->by_iconv = true;
    return started;
}

void converter_release(struct converter *converter)
{
    if (converter->has_iconv)
        iconv_close(converter->iconv);
    stream_release(&converter->stream);
}
