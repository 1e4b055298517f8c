#include "input/compress/pool.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/os/heap.h"

enum {
    LEAST_SEGMENT = 64 << 10,
    MOST_FALSE_ENDS = 8,
    STACK_SIZE = 256 << 10,
};

struct segment_job {
    struct split_point start;
    struct segment segment;
    struct decoder decoder;
    struct room in; /* what is left of the segment */
    bool in_frame, gave_text;
    enum codec_result result; /* CODEC_OK while there is more to do */
    uint8_t *buffer;
    struct room text; /* what is left of the text in `buffer` */
    bool ready;       /* no helper has it any more; under the lock */
};

struct decoder_pool {
    struct pool_plan plan;
    size_t text_room;
    struct stream *from;
    uint64_t dropped; /* the bytes of `from` before those that it holds */
    struct split_point point;
    bool exhausted; /* no segment follows `point` */
    pthread_t *helpers;
    size_t helper_count;
    pthread_mutex_t lock;
    pthread_cond_t has_job, has_text;
    bool stopping;
    /* Jobs are numbered as they are cut. Only the reader changes `head` and `tail`. */
    size_t head, taken, tail;
    size_t job_count;
    struct segment_job jobs[];
};

static struct segment_job *job_at(struct decoder_pool *pool, size_t number)
{
    return &pool->jobs[number % pool->job_count];
}

/* Decompresses until `room` is full or the job has its result. */
static void job_run(struct segment_job *job, struct room *room)
{
    while (job->result == CODEC_OK && room->size) {
        if (!job->in_frame && !decoder_begin(&job->decoder)) {
            job->result = CODEC_NO_MEMORY;
            return;
        }
        struct codec_buffers buffers = {job->in, *room, true};
        job->result = decoder_step(&job->decoder, &buffers);
        job->gave_text |= buffers.out.size != room->size;
        job->in = buffers.in;
        *room = buffers.out;
        job->in_frame = job->result != CODEC_FRAME_END;
        if (!job->in_frame && job->in.size)
            job->result = CODEC_OK;
    }
}

static void job_fill_buffer(const struct decoder_pool *pool, struct segment_job *job)
{
    const struct codec *codec = job->decoder.codec;
    size_t size = pool->text_room;
    struct codec_buffers buffers = {job->in, {job->buffer, size}, true};
    if (codec->decode_whole && tuning_allows(pool->plan.tuning, FAST_PIECES) &&
        decoder_begin(&job->decoder) && codec->decode_whole(job->decoder.state, &buffers)) {
        job->result = CODEC_FRAME_END;
        tuning_note(pool->plan.tuning, FAST_PIECES);
    }
    job_run(job, &buffers.out);
    job->text = (struct room){job->buffer, size - buffers.out.size};
}

static void *help(void *context)
{
    struct decoder_pool *pool = context;
    pthread_mutex_lock(&pool->lock);
    while (!pool->stopping) {
        if (pool->taken == pool->tail) {
            pthread_cond_wait(&pool->has_job, &pool->lock);
            continue;
        }
        struct segment_job *job = job_at(pool, pool->taken++);
        pthread_mutex_unlock(&pool->lock);
        job_fill_buffer(pool, job);
        pthread_mutex_lock(&pool->lock);
        job->ready = true;
        pthread_cond_signal(&pool->has_text);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* Starts a helper for each job, if there are several. If none can start, the reader does the
   work. */
static void start_helpers(struct decoder_pool *pool)
{
    size_t jobs = pool->tail - pool->head;
    pthread_attr_t attributes;
    if (jobs < 2 || pool->helper_count >= pool->plan.threads || pthread_attr_init(&attributes))
        return;
    (void)pthread_attr_setstacksize(&attributes, STACK_SIZE);
    while (pool->helper_count < jobs && pool->helper_count < pool->plan.threads) {
        if (pthread_create(&pool->helpers[pool->helper_count], &attributes, help, pool))
            pool->plan.threads = pool->helper_count;
        else
            pool->helper_count++;
    }
    pthread_attr_destroy(&attributes);
}

static void drop_input(struct decoder_pool *pool, uint64_t before)
{
    stream_drop(pool->from, (size_t)(before - pool->dropped));
    pool->dropped = before;
}

/* Cuts one more job from the bytes that are held. */
static enum split add_job(struct decoder_pool *pool)
{
    struct segment_job *job = job_at(pool, pool->tail);
    struct sample sample = stream_sample(pool->from, SIZE_MAX);
    sample.text += pool->point.byte - pool->dropped;
    sample.size -= (size_t)(pool->point.byte - pool->dropped);
    struct split_limits limits = {pool->plan.tuning->eager ? 1 : LEAST_SEGMENT,
                                  pool->text_room / 2};
    job->start = pool->point;
    enum split split = split_next(pool->plan.format, sample, limits, &pool->point, &job->segment);
    if (split != SPLIT_DONE)
        return split;
    struct stream unreported = {0}; /* the library is loaded, so only memory can run out */
    if (!job->buffer && (job->buffer = aligned_alloc(HUGE_PAGE_SIZE, pool->text_room)))
        heap_advise(job->buffer, pool->text_room);
    if (!job->buffer ||
        (!job->decoder.codec && !decoder_load(&job->decoder, pool->plan.codec, &unreported)))
        return SPLIT_NO_MEMORY;
    job->in = (struct room){job->segment.data.items, job->segment.data.count};
    job->text.size = 0;
    job->in_frame = job->gave_text = job->ready = false;
    job->result = CODEC_OK;
    pool->exhausted = job->segment.then != CODEC_FRAME_END;
    if (!split_guesses(pool->plan.format))
        drop_input(pool, pool->point.byte);
    pthread_mutex_lock(&pool->lock);
    pool->tail++;
    pthread_cond_signal(&pool->has_job);
    pthread_mutex_unlock(&pool->lock);
    start_helpers(pool);
    return SPLIT_DONE;
}

/* Waits for a pipe's writer only if there is no job. The writer may have flushed part of a frame,
   whose text must not be held back, so one decoder then takes over. bzip2 cannot flush part of a
   block. */
static enum flow fill_ring(struct decoder_pool *pool, struct stream *stream, enum patience patience)
{
    if (!split_guesses(pool->plan.format))
        patience = at_most_briefly(patience);
    while (!pool->exhausted && pool->tail - pool->head < pool->job_count) {
        enum split split = add_job(pool);
        if (split == SPLIT_NO_MEMORY)
            return stream_no_memory(stream);
        pool->exhausted |= split == SPLIT_NONE;
        if (split != SPLIT_NEEDS_MORE)
            continue;
        enum patience now = pool->head == pool->tail ? patience : WAIT_NEVER;
        if (stream_hold_more(pool->from, 4 * LEAST_SEGMENT, now) == FLOW_QUIET) {
            pool->exhausted = now != WAIT_NEVER && !split_guesses(pool->plan.format);
            break;
        }
    }
    if (pool->head != pool->tail)
        return FLOW_MORE;
    return pool->exhausted ? FLOW_END : FLOW_QUIET;
}

static struct segment_job *await_head(struct decoder_pool *pool)
{
    struct segment_job *job = job_at(pool, pool->head);
    pthread_mutex_lock(&pool->lock);
    if (!pool->helper_count && pool->taken == pool->head) {
        pool->taken++;
        job_fill_buffer(pool, job);
        job->ready = true;
    }
    while (!job->ready)
        pthread_cond_wait(&pool->has_text, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
    return job;
}

/* The first job ended at a false magic number, so it and all after it are cut anew. */
static void cut_again(struct decoder_pool *pool)
{
    pool->point = job_at(pool, pool->head)->start;
    pool->point.false_ends++;
    pool->exhausted = false;
    pthread_mutex_lock(&pool->lock);
    pool->tail = pool->taken;
    for (; pool->head != pool->tail; pool->head++)
        while (!job_at(pool, pool->head)->ready)
            pthread_cond_wait(&pool->has_text, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

/* All the text of the first job has been given. */
static enum flow finish_head(struct decoder_pool *pool, struct stream *stream)
{
    const struct segment_job *job = job_at(pool, pool->head);
    enum codec_result result = job->result;
    bool open_ended = split_guesses(pool->plan.format) && result == CODEC_STARVED;
    if (open_ended && !job->gave_text && !job->segment.cut &&
        job->start.false_ends < MOST_FALSE_ENDS) {
        cut_again(pool);
        return FLOW_MORE;
    }
    /* The zeros that fill up the last byte of a cut segment may look corrupt. */
    if (result == CODEC_FRAME_END || (open_ended && job->gave_text) ||
        (job->segment.cut && !job->in.size))
        result = job->segment.then;
    else if (result == CODEC_STARVED)
        result = CODEC_CORRUPT;
    if (result == CODEC_STARVED && pool->from->after == FLOW_FAILED)
        return stream_pass_on(stream, pool->from, FLOW_FAILED);
    if (result != CODEC_FRAME_END)
        return codec_fail(stream, pool->plan.format, result);
    pool->head++;
    if (split_guesses(pool->plan.format))
        drop_input(pool,
                   (pool->head == pool->tail ? pool->point : job_at(pool, pool->head)->start).byte);
    return FLOW_MORE;
}

enum flow decoder_pool_produce(struct decoder_pool *pool, struct stream *stream, struct room *room,
                               enum patience patience)
{
    enum flow flow = fill_ring(pool, stream, patience);
    if (flow != FLOW_MORE)
        return flow;
    struct segment_job *job = await_head(pool);
    if (job->text.size)
        room_use(&job->text, room_copy(room, job->text.at, job->text.size));
    job_run(job, room);
    return job->text.size || job->result == CODEC_OK ? FLOW_MORE : finish_head(pool, stream);
}

struct decoder_pool *decoder_pool_new(const struct pool_plan *plan, struct stream *from)
{
    if (plan->frame_text > plan->memory)
        return NULL;
    /* One huge page is more than nearly any block of bzip2 needs. */
    size_t text_room =
        ((size_t)(plan->frame_text + plan->frame_text / 8) / HUGE_PAGE_SIZE + 1) * HUGE_PAGE_SIZE;
    size_t count = plan->memory / (text_room + text_room / 2 + SPLIT_MOST_WINDOW);
    count = count < plan->threads + 2 ? count : plan->threads + 2;
    struct decoder_pool *pool =
        count < 2 ? NULL : calloc(1, sizeof *pool + count * sizeof *pool->jobs);
    if (!pool)
        return NULL;
    pool->plan = *plan;
    pool->text_room = text_room;
    pool->from = from;
    pool->job_count = count;
    pool->helpers = calloc(plan->threads, sizeof *pool->helpers);
    pool->plan.threads = pool->helpers && plan->threads > 1 ? plan->threads : 0;
    pool->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    pool->has_job = pool->has_text = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    return pool;
}

void decoder_pool_free(struct decoder_pool *pool)
{
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->has_job);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < pool->helper_count; i++)
        pthread_join(pool->helpers[i], NULL);
    for (struct segment_job *job = pool->jobs; job < pool->jobs + pool->job_count; job++) {
        decoder_unload(&job->decoder);
        free(job->segment.data.items);
        free(job->buffer);
    }
    free(pool->helpers);
    free(pool);
}
