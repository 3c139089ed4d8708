/* Distances for a network that is too large for a full table.
 *
 * From each exit, those to its nearest entries are kept, and those to the nearest *relays*, which are a sample of the
 * entries. Any other drive is the shortest by way of a few relays near its entry or, farther away, of a few *hubs*,
 * whose distances from all exits are kept. That is a real drive, if not the shortest, so a route that fits its shift here
 * does so in truth. Depots and unloading sites have whole rows, and are hubs of their own, so their distances are exact.
 */
#ifndef RM_NEAR_TABLE_H
#define RM_NEAR_TABLE_H

#include <stddef.h>
#include <stdint.h>

enum { RM_BUCKET_SIZE = 8, RM_APPROACHES = 4 };

/* One cache line. Entries are stored plus one, so that zeroed memory is empty. */
typedef struct {
    int32_t entries[RM_BUCKET_SIZE], distances[RM_BUCKET_SIZE];
} rm_bucket;

/* The end of a drive to an entry. */
typedef struct {
    int32_t via, distance;
} rm_approach;

/* One cache line. In each list the shortest comes first. */
typedef struct {
    rm_approach hubs[RM_APPROACHES], relays[RM_APPROACHES];
} rm_approaches;

typedef struct {
    int32_t first_yard, n_entries, n_hubs; /* the exits of depots and sites come last */
    int32_t n_buckets;                     /* in a row */
    rm_bucket *buckets;                    /* [exit][bucket] */
    const int32_t *from_yards;             /* [exit - first_yard][entry] */
    const int32_t *to_hubs;                /* [exit][hub] */
    rm_approaches *approaches;             /* by entry */
} rm_near_table;

static inline rm_bucket *rm_bucket_of(const rm_near_table *table, int32_t exit, int32_t entry) {
    uint64_t hash = (uint32_t)entry * 0x9E3779B1u;
    return table->buckets + (size_t)exit * table->n_buckets + (hash * table->n_buckets >> 32);
}

/* Or -1, if it is not kept. */
static inline int32_t rm_kept_distance(const rm_near_table *table, int32_t exit, int32_t entry) {
    const rm_bucket *bucket = rm_bucket_of(table, exit, entry);
    int32_t found = 0;
#pragma GCC unroll 1 /* or it is unrolled before it can be vectorised */
    for (int slot = 0; slot < RM_BUCKET_SIZE; slot++)
        found |= -(bucket->entries[slot] == entry + 1) & ~bucket->distances[slot];
    return ~found;
}

/* At most `far`. It is not inlined, which keeps the loops small that read a full table. */
#ifdef __GNUC__
__attribute__((noinline, unused))
#endif
static int32_t rm_near_distance(const rm_near_table *table, int32_t exit, int32_t entry, int32_t far) {
    if (exit >= table->first_yard)
        return table->from_yards[(size_t)(exit - table->first_yard) * table->n_entries + entry];
    int32_t kept = rm_kept_distance(table, exit, entry), least = far;
    if (kept >= 0)
        return kept;
    const rm_approach *hubs = table->approaches[entry].hubs, *relays = table->approaches[entry].relays;
    const int32_t *to_hubs = table->to_hubs + (size_t)exit * table->n_hubs;
    for (int rank = 0; rank < RM_APPROACHES; rank++) {
        int32_t drive = to_hubs[hubs[rank].via] + hubs[rank].distance;
        least = drive < least ? drive : least;
    }
    for (int rank = 0; rank < RM_APPROACHES; rank++) {
        kept = rm_kept_distance(table, exit, relays[rank].via);
        if (kept < 0 && rank == 0) /* then the others are seldom kept either */
            break;
        int32_t drive = kept < 0 ? far : kept + relays[rank].distance;
        least = drive < least ? drive : least;
    }
    return least;
}

#endif
