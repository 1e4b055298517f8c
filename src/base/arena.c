#include "base/arena.h"

#include <assert.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "base/os/heap.h"

enum { FIRST_CHUNK = 16 << 10, LARGEST_SHARED_CHUNK = 1 << 20, FIRST_CAPACITY = 4 };

struct arena_chunk {
    struct arena_chunk *next;
    alignas(max_align_t) uint8_t bytes[];
};

bool arena_try(struct arena *arena, bool (*work)(void *context), void *context, struct error *error)
{
    jmp_buf escape;
    jmp_buf *const outer = arena->escape;
    if (setjmp(escape)) {
        arena->escape = outer;
        return error_no_memory(error);
    }
    arena->escape = &escape;
    bool done = work(context);
    arena->escape = outer;
    return done;
}

static _Noreturn void run_out(struct arena *arena)
{
    assert(arena->escape);
    longjmp(*arena->escape, 1);
}

/* A shared chunk is cleared piece by piece, so that pages which are never used cost nothing. */
static uint8_t *add_chunk(struct arena *arena, size_t size, bool shared)
{
    struct arena_chunk *chunk =
        shared ? malloc(sizeof *chunk + size) : calloc(1, sizeof *chunk + size);
    if (!chunk)
        run_out(arena);
    heap_advise(chunk, sizeof *chunk + size);
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    arena->total += size;
    return chunk->bytes;
}

void *arena_alloc(struct arena *arena, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        run_out(arena);
    bytes = (bytes + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (bytes > arena->left || !arena->free) {
        size_t room = FIRST_CHUNK + arena->total / 2;
        room = room < LARGEST_SHARED_CHUNK ? room : LARGEST_SHARED_CHUNK;
        if (bytes > room / 4)
            return add_chunk(arena, bytes, false);
        arena->free = add_chunk(arena, room, true);
        arena->left = room;
    }
    void *result = memset(arena->free, 0, bytes);
    arena->free += bytes;
    arena->left -= bytes;
    return result;
}

void *arena_grow(struct arena *arena, void *items, size_t count, size_t size)
{
    if (!items)
        return arena_alloc(arena, FIRST_CAPACITY, size);
    bool full = count >= FIRST_CAPACITY && (count & (count - 1)) == 0;
    return full ? memcpy(arena_alloc(arena, count, 2 * size), items, count * size) : items;
}

void arena_free(struct arena *arena)
{
    for (struct arena_chunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
    *arena = (struct arena){.escape = arena->escape};
}
