/* IPv4 and IPv6 addresses, and sets of networks. An IPv4 address is held as the IPv6 address that
   it maps to, so that every spelling of it compares equal. */
#ifndef BSGREP_FIELD_ADDRESS_H
#define BSGREP_FIELD_ADDRESS_H

#include "field/number.h"

/* False unless all of `text` is an address, with no port or brackets. */
bool address_parse(struct value text, uint128 *address);

struct address_range {
    uint128 first, last;
};

/* All zeros is empty. */
struct address_set {
    /* IPv4 and IPv6 apart, so that ::/0 holds no IPv4 address. Once sealed, sorted and disjoint. */
    VECTOR(struct address_range) ranges[2];
    /* For each value of address >> shift, the first IPv4 range that ends there or later. */
    uint32_t *first_by_top;
    unsigned shift;
};

enum address_entry { ENTRY_IS_TEXT, ENTRY_IS_NETWORK, ENTRY_IS_WRONG };

/* Adds `entry` if it is an address or a network. ENTRY_IS_WRONG sets `error`. */
enum address_entry address_set_add(struct address_set *set, struct value entry,
                                   struct error *error);

/* After the last entry. False if memory ran out. */
bool address_set_seal(struct address_set *set);

static inline bool address_set_is_empty(const struct address_set *set)
{
    return !set->ranges[0].count && !set->ranges[1].count;
}

/* Whether `value` spells an address of the set, perhaps with a port, brackets, a zone or double
   quotes. It must be followed by BLOCK_PAD readable bytes. */
bool address_set_has(const struct address_set *set, struct value value);

void address_set_free(struct address_set *set);

#endif
