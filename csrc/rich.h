/* What a *rich* problem has beyond its instance: a clock, costs and roads by vehicle type, priorities and prizes. */
#ifndef RM_RICH_H
#define RM_RICH_H

#include "instance.h"

#define RM_MAX_BREAKS 4
#define RM_NEVER (INT64_C(1) << 50) /* the close of a window that stays open */
#define RM_REQUIRED (-1)            /* the prize of a task that must be served */

/* When something may start. */
typedef struct {
    int64_t open, close;
} rm_window;

/* A mode, as the vehicles of one profile serve it. It has at least one window, and they are in order. */
typedef struct {
    int64_t cost, length;
    int32_t first_window, n_windows;
} rm_service;

typedef struct {
    int64_t release, weight, prize;
} rm_terms;

typedef struct {
    rm_window window;
    int64_t duration;
} rm_break;

typedef struct {
    int64_t drive, length;
} rm_way;

typedef struct {
    /* A route costs `fixed`, and these rates times its driving and serving, its duration and its length.
     * Lengths are in units in which a typical drive is as long as it takes. Without a table of them every drive is, and
     * the length of a service is what it adds to that. */
    double fixed, per_drive, per_time, per_length;
    const rm_instance *roads;   /* the instance with the distances of this type's profile */
    const int32_t *lengths;     /* [exit][entry], or NULL */
    const rm_service *services; /* by mode; a type's own has its departures, and the one n_types further its returns */
    const rm_way *homeward;     /* from each unloading site to the end of a route */
    const uint8_t *allowed;     /* by task */
    rm_break breaks[RM_MAX_BREAKS];
    int32_t n_breaks;
} rm_rich_type;

struct rm_rich {
    const rm_rich_type *types;
    const rm_terms *tasks;
    const rm_window *windows;
    int64_t day_start;
    int64_t misfit; /* counts as lateness, for each visit or drive that a route's type cannot make */
    int64_t prizes; /* of all tasks together */
    double latency_bias; /* how much latency counts beside driving in the choice of directions; 0 if it is no objective */
    int32_t has_clock, has_releases, has_profiles, has_optional;
    int32_t has_alternatives; /* several windows or a break, so that leaving later can open other ones */
    int32_t prizes_are_cost;  /* else what is missed is an objective of its own */
};

/* The instance in which a type's distances are looked up. */
static inline const rm_instance *rm_roads(const rm_instance *instance, int32_t type) {
    const struct rm_rich *rich = instance->rich;
    return rich ? rich->types[type].roads : instance;
}

#endif
