/* A routing problem as the search sees it: visits, their modes and a table of whole-number distances. */
#ifndef RM_INSTANCE_H
#define RM_INSTANCE_H

#include <stddef.h>
#include <stdint.h>

#include "check.h"
#include "near_table.h"
#include "point_table.h"

/* Stands for "no way". A sum of seven fits an int32_t, and real distances stay below a quarter of it. */
#define RM_FAR (1 << 28)
#define RM_MAX_MODES 64
#define RM_MAX_DAYS 64
#define RM_UNLIMITED (INT64_C(1) << 61) /* a capacity or a shift that limits nothing */

/* One way to serve a visit. */
typedef struct {
    int32_t visit;
    int32_t entry;    /* column of the distance table */
    int32_t exit;     /* row of the distance table */
    int32_t opposite; /* the mode that drives the same street the other way, or this one */
} rm_mode;

/* One of the user's tasks on one day with one demand. A plan serves, for each task, the visits of one of its *choices*
 * of days. On a single day each task has one visit, with its own number. */
typedef struct {
    int64_t demand;
    int64_t cost;    /* of serving it */
    int64_t time;    /* adds to a route's duration, not to its cost */
    int64_t passing; /* cost of driving along it without serving */
    int64_t first_mode;
    int64_t n_modes;
    int64_t task;
    int64_t day; /* among the working days, from 0 */
} rm_visit;

/* Vehicles that are alike. A type has a mode, whose exit is where its routes start and whose entry is where they end. */
typedef struct {
    int64_t capacity, shift;
    int64_t count; /* most routes on a day */
} rm_vehicle_type;

/* A task that lies beside another. Where routes keep to districts, the two should have the same route. */
typedef struct {
    int64_t task;
    int64_t price; /* of a border between two of their visits on the same day; it is twice that between days */
} rm_contact;

typedef struct {
    int32_t n_visits, n_tasks, n_days, n_types;
    int32_t n_served;   /* visits in a plan that leaves no task out */
    int32_t first_block; /* in a part of a plan, the visits from here on are runs of stops outside it; else n_visits */
    int32_t most_stops; /* those, and the unloadings between them */
    /* The visits' modes come first, then one for each unloading site, and last one for each vehicle type. The types'
     * visits, from number n_visits on, weigh and cost nothing. One more visit has the sites as its modes. The distances
     * to a type's depot include a route's last unloading. */
    int32_t first_site, first_type;
    int32_t width;      /* most modes of one visit */
    int32_t fleet;      /* most routes on a day, of all types; n_tasks when the fleet is free */
    int32_t has_shifts; /* whether some type's is limited */
    int32_t n_exits, n_entries;
    int64_t least_makespan; /* of the longest route that serves one visit */
    const rm_visit *visits;
    const rm_mode *modes;
    const rm_vehicle_type *types;
    const int32_t *apart;         /* [task][task] for compactness, or NULL */
    const rm_contact *contacts;   /* of each task in turn, or NULL without districts; each pair is listed both ways */
    const int64_t *first_contacts; /* by task, and one more for the end */
    const int32_t *choices;       /* [choice][day]: a visit, or -1 */
    const int32_t *first_choices; /* by task, and one more for the end */
    const int32_t *first_visits;  /* the same; a task's visits are sorted by day and then by demand */
    const int32_t *leaving;       /* [exit][entry] */
    const int32_t *arriving;      /* [entry][exit]: the same memory when the table is symmetric */
    const rm_near_table *near;    /* in place of those two, or NULL */
    const rm_point_table *points; /* likewise */
    const void *rich;             /* a struct rm_rich (rich.h), or NULL for a plain problem */
} rm_instance;

/* These two are only for a full table. */
static inline const int32_t *rm_leaving(const rm_instance *instance, int32_t exit) {
    rm_check(exit >= 0 && exit < instance->n_exits, "an exit is a row of the table");
    return instance->leaving + (size_t)exit * instance->n_entries;
}

static inline const int32_t *rm_arriving(const rm_instance *instance, int32_t entry) {
    rm_check(entry >= 0 && entry < instance->n_entries, "an entry is a column of the table");
    return instance->arriving + (size_t)entry * instance->n_exits;
}

/* And this one only where there is none. */
static inline int32_t rm_untabled_distance(const rm_instance *instance, int32_t exit, int32_t entry) {
    return instance->near ? rm_near_distance(instance->near, exit, entry, RM_FAR)
                          : rm_point_distance(instance->points, exit, entry, RM_FAR);
}

/* The one way to a distance, whichever table holds it. */
static inline int64_t rm_distance(const rm_instance *instance, int32_t exit, int32_t entry) {
    rm_check(entry >= 0 && entry < instance->n_entries, "an entry is a column of the table");
    rm_check(exit >= 0 && exit < instance->n_exits, "an exit is a row of the table");
    return instance->leaving ? rm_leaving(instance, exit)[entry] : rm_untabled_distance(instance, exit, entry);
}

/* From the end of one service to the start of the next. */
static inline int64_t rm_between(const rm_instance *instance, int32_t before, int32_t after) {
    rm_check(before >= 0 && after >= 0 && (before > after ? before : after) < instance->first_type + instance->n_types,
             "modes exist");
    return rm_distance(instance, instance->modes[before].exit, instance->modes[after].entry);
}

#endif
