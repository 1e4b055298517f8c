/* A hash of bytes, and a table that finds things by such a hash. Two keys are taken to be equal if
   their hashes are, as two texts are if their fingerprints are. */
#ifndef BSGREP_INPUT_LOGS_HASH_H
#define BSGREP_INPUT_LOGS_HASH_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* STATE stores these hashes, so they must stay the same on every machine and in every release. */
uint64_t hash_bytes(const void *bytes, size_t size);

static inline uint64_t hash_string(const char *string)
{
    return hash_bytes(string, strlen(string));
}

/* All zeros is empty. */
struct hash_table {
    struct hash_slot *slots;
    size_t count, capacity;
};

/* NULL if the key is not there. */
void *hash_table_get(const struct hash_table *table, uint64_t key);

/* Adds or replaces a value, which is not NULL. False if memory ran out. */
bool hash_table_put(struct hash_table *table, uint64_t key, void *value);

/* Leaves it empty. */
void hash_table_free(struct hash_table *table);

#endif
