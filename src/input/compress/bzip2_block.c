#include "input/compress/bzip2_block.h"

#include <stdlib.h>
#include <string.h>

#include "base/bitmap.h"

enum {
    ROWS_A_LEVEL = 100000,
    MOST_ROWS = 9 * ROWS_A_LEVEL,
    MOST_CODES = 6,
    MOST_SYMBOLS = 258,
    LONGEST_WORD = 20, /* bits */
    QUICK_BITS = 10,
    GROUP = 50, /* symbols in a row that have one code */
    MOST_GROUPS = MOST_ROWS / GROUP + 2,
    LANES = 32,
    LANE_ROOM = 4 * MOST_ROWS / LANES,
    LINK_STRIDE = 1024,
};

/* A canonical Huffman code. */
struct code {
    uint16_t quick[1 << QUICK_BITS]; /* by the next bits: 32 * symbol + length, or 0 */
    uint32_t first[LONGEST_WORD + 1], end[LONGEST_WORD + 1]; /* the words of each length */
    uint16_t index[LONGEST_WORD + 1];                        /* of the first, in `symbols` */
    uint16_t symbols[MOST_SYMBOLS];
};

/* The text between two cuts of the chain. */
struct link {
    const uint8_t *start, *end;
    uint32_t previous;
};

struct bzip2_scratch {
    uint32_t crc[8][256];
    struct code codes[MOST_CODES];
    uint8_t selectors[MOST_GROUPS];
    struct link links[MOST_ROWS / LINK_STRIDE + 1];
    uint32_t rows[MOST_ROWS]; /* its last byte, plus 256 for each earlier row with that byte */
    uint8_t lanes[LANES][LANE_ROOM];
};

struct decoding {
    struct bzip2_scratch *scratch;
    struct sample in;
    size_t bit;
    uint8_t recent[256]; /* the bytes in use, for move-to-front */
    size_t byte_count, group_count;
    uint32_t row_count, most_rows, origin;
    uint32_t counts[256];
};

/* The next 32 bits. Past the end they are zeros. */
static inline uint32_t peek(struct sample in, size_t bit)
{
    uint64_t word = 0;
    if (bit / 8 + sizeof word <= in.size)
        memcpy(&word, in.text + bit / 8, sizeof word);
    else if (bit / 8 < in.size)
        memcpy(&word, in.text + bit / 8, in.size - bit / 8);
    return (uint32_t)(__builtin_bswap64(little_endian(word)) << bit % 8 >> 32);
}

static uint32_t take(struct decoding *block, unsigned count)
{
    block->bit += count;
    return peek(block->in, block->bit - count) >> (32 - count);
}

static inline uint8_t move_to_front(uint8_t *list, size_t index)
{
    uint8_t item = list[index];
    memmove(list + 1, list, index);
    return list[0] = item;
}

/* Each length is given as steps up and down from the one before. */
static bool read_code(struct decoding *block, struct code *code)
{
    uint8_t lengths[MOST_SYMBOLS];
    size_t count = block->byte_count + 2;
    for (uint32_t i = 0, length = take(block, 5); i < count;) {
        if (length < 1 || length > LONGEST_WORD)
            return false;
        if (take(block, 1))
            length = take(block, 1) ? length - 1 : length + 1;
        else
            lengths[i++] = (uint8_t)length;
    }
    memset(code->quick, 0, sizeof code->quick);
    for (uint32_t length = 1, word = 0, listed = 0; length <= LONGEST_WORD; length++, word *= 2) {
        code->first[length] = word;
        code->index[length] = (uint16_t)listed;
        for (uint32_t symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] != length)
                continue;
            if (word >> length)
                return false;
            for (uint32_t i = 0; length <= QUICK_BITS && !(i >> (QUICK_BITS - length)); i++)
                code->quick[word << (QUICK_BITS - length) | i] = (uint16_t)(32 * symbol + length);
            code->symbols[listed++] = (uint16_t)symbol;
            word++;
        }
        code->end[length] = word;
    }
    return true;
}

static bool read_tables(struct decoding *block)
{
    uint32_t sixteens = take(block, 16);
    for (uint32_t byte = 0; byte < 256; byte++)
        if (sixteens >> (15 - byte / 16) & 1 && take(block, 1))
            block->recent[block->byte_count++] = (uint8_t)byte;
    uint32_t code_count = take(block, 3);
    block->group_count = take(block, 15);
    if (!block->byte_count || code_count < 2 || code_count > MOST_CODES ||
        block->group_count > MOST_GROUPS)
        return false;
    uint8_t recent[MOST_CODES] = {0, 1, 2, 3, 4, 5};
    for (size_t group = 0; group < block->group_count; group++) {
        size_t index = 0;
        while (take(block, 1))
            if (++index == code_count)
                return false;
        block->scratch->selectors[group] = move_to_front(recent, index);
    }
    for (size_t i = 0; i < code_count; i++)
        if (!read_code(block, &block->scratch->codes[i]))
            return false;
    return true;
}

/* As an entry of code->quick. */
static inline uint32_t find_word(const struct code *code, uint32_t bits)
{
    uint32_t entry = code->quick[bits >> (32 - QUICK_BITS)];
    for (uint32_t length = QUICK_BITS + 1; !entry && length <= LONGEST_WORD; length++) {
        uint32_t word = bits >> (32 - length);
        if (word < code->end[length])
            return 32U * code->symbols[code->index[length] + word - code->first[length]] + length;
    }
    return entry;
}

static inline bool add_rows(struct decoding *block, uint8_t byte, uint32_t count)
{
    if (count > block->most_rows - block->row_count)
        return false;
    uint32_t *row = block->scratch->rows + block->row_count;
    for (uint32_t i = 0, first = block->counts[byte] << 8 | byte; i < count; i++)
        row[i] = first + (i << 8);
    block->row_count += count;
    block->counts[byte] += count;
    return true;
}

/* Symbols 0 and 1 are the digits 1 and 2 of a number, by which the latest byte is repeated. The
   last symbol ends the block. */
static bool read_rows(struct decoding *block)
{
    uint32_t digit = 1;
    for (size_t group = 0; group < block->group_count; group++) {
        const struct code *code = &block->scratch->codes[block->scratch->selectors[group]];
        for (size_t i = 0; i < GROUP; i++) {
            uint32_t entry = find_word(code, peek(block->in, block->bit));
            uint32_t symbol = entry / 32;
            block->bit += entry % 32;
            if (!entry || symbol > block->byte_count)
                return entry;
            if (symbol < 2 ? !add_rows(block, block->recent[0], digit << symbol)
                           : !add_rows(block, move_to_front(block->recent, symbol - 1), 1))
                return false;
            digit = symbol < 2 ? 2 * digit : 1;
        }
    }
    return false;
}

struct lane {
    uint32_t row;
    uint8_t *at;
    struct link *link;
};

static void start_link(const struct decoding *block, struct lane *lane, uint32_t row)
{
    *lane = (struct lane){row, lane->at, &block->scratch->links[row / LINK_STRIDE]};
    lane->link->end = lane->at;
}

/* A row leads to the one that begins with its last byte, so the text comes back to front. The rows
   are a permutation, so each is visited at most once. False if some link is far too long. */
static bool walk_links(const struct decoding *block)
{
    uint32_t firsts[256] = {0};
    for (size_t byte = 1; byte < 256; byte++)
        firsts[byte] = firsts[byte - 1] + block->counts[byte - 1];
    const uint32_t *rows = block->scratch->rows;
    const uint32_t phase = block->origin % LINK_STRIDE;
    struct lane lanes[LANES];
    size_t busy = 0;
    uint32_t next = phase;
    for (; busy < LANES && next < block->row_count; busy++, next += LINK_STRIDE) {
        lanes[busy].at = block->scratch->lanes[busy] + LANE_ROOM;
        start_link(block, &lanes[busy], next);
    }
    for (size_t room = LANE_ROOM; busy && room; room--)
        for (struct lane *lane = lanes; lane < lanes + busy; lane++) {
            uint32_t entry = rows[lane->row];
            uint32_t row = lane->row = firsts[entry % 256] + entry / 256;
            __builtin_prefetch(&rows[row]);
            *--lane->at = (uint8_t)entry;
            if (row % LINK_STRIDE != phase)
                continue;
            *lane->link = (struct link){lane->at, lane->link->end, row / LINK_STRIDE};
            if (next < block->row_count)
                start_link(block, lane, next);
            else
                *lane = lanes[--busy];
            next += LINK_STRIDE;
        }
    return !busy;
}

/* In a text that repeats itself the chain is a short loop, which is followed several times. */
static const uint8_t *join_links(const struct decoding *block)
{
    uint8_t *text = (uint8_t *)block->scratch->rows;
    const struct link *link = &block->scratch->links[block->origin / LINK_STRIDE];
    for (size_t left = block->row_count; left; link = &block->scratch->links[link->previous]) {
        size_t size = (size_t)(link->end - link->start);
        size = size < left ? size : left;
        left -= size;
        memcpy(text + left, link->end - size, size);
    }
    return text;
}

/* Whether four equal bytes in a row begin among the next eight. */
static inline bool has_run(const uint8_t *at)
{
    const uint64_t ones = 0x0101010101010101U;
    uint64_t word = word_at(at);
    uint64_t off = (word ^ word_at(at + 1)) | (word ^ word_at(at + 2)) | (word ^ word_at(at + 3));
    return (off - ones) & ~off & 0x80 * ones;
}

/* The byte after four equal ones is the number of further copies. */
static bool expand_runs(const uint8_t *at, const uint8_t *end, struct room *out)
{
    enum { WORD = 8, RUN = 4 };
    while (at < end) {
        struct room room = *out;
        for (; end - at >= WORD + RUN && room.size >= WORD && !has_run(at); at += WORD) {
            memcpy(room.at, at, WORD);
            room_use(&room, WORD);
        }
        bool is_run = end - at >= RUN && !memcmp(at, at + 1, RUN - 1);
        if (is_run && end - at == RUN)
            return false;
        size_t size = is_run ? (size_t)RUN + at[RUN] : 1;
        if (size > room.size)
            return false;
        memset(room.at, *at, size);
        *out = (struct room){room.at + size, room.size - size};
        at += is_run ? RUN + 1 : 1;
    }
    return true;
}

/* CRC-32 with the highest bit first, eight bytes at a time. */
static uint32_t checksum(const struct bzip2_scratch *scratch, const uint8_t *at, const uint8_t *end)
{
    uint32_t crc = UINT32_MAX;
    for (; end - at >= 8; at += 8) {
        uint64_t word = __builtin_bswap64(word_at(at)) ^ (uint64_t)crc << 32;
        crc = 0;
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++)
            crc ^= scratch->crc[i][word >> 8 * i & 0xFF];
    }
    for (; at < end; at++)
        crc = crc << 8 ^ scratch->crc[0][crc >> 24 ^ *at];
    return ~crc;
}

struct bzip2_scratch *bzip2_scratch_new(void)
{
    struct bzip2_scratch *scratch = malloc(sizeof *scratch);
    for (uint32_t byte = 0; scratch && byte < 256; byte++)
        for (uint32_t bit = 0, crc = byte << 24; bit < 64; bit++)
            scratch->crc[bit / 8][byte] = crc = crc << 1 ^ (crc >> 31 ? 0x04C11DB7 : 0);
    return scratch;
}

bool bzip2_block_decode(struct bzip2_scratch *scratch, struct sample in, struct room *out)
{
    struct decoding block = {scratch, in, .bit = 8 * strlen("BZh")};
    uint32_t level = take(&block, 8) - '0';
    if (level < 1 || level > 9 || take(&block, 24) != 0x314159 || take(&block, 24) != 0x265359)
        return false;
    block.most_rows = level * ROWS_A_LEVEL;
    uint32_t stated = take(&block, 32);
    bool randomised = take(&block, 1);
    block.origin = take(&block, 24);
    if (randomised || !read_tables(&block) || !read_rows(&block) ||
        (block.bit + 7) / 8 != in.size || block.origin >= block.row_count || !walk_links(&block))
        return false;
    const uint8_t *text = join_links(&block);
    struct room room = *out;
    if (!expand_runs(text, text + block.row_count, &room) ||
        checksum(scratch, out->at, room.at) != stated)
        return false;
    *out = room;
    return true;
}
