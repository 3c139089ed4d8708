/* Labels that keep the directions of service optimal in a linked route.
 *
 * Each mode of a task has the least driving from the depot to it (`ahead`) and from it to the depot (`behind`),
 * both less the smallest of the task's modes. Being differences, labels stop changing a few tasks away from an
 * edit, so an edit costs the same in a route of any length.
 */
#ifndef RM_LABELS_H
#define RM_LABELS_H

#include "instance.h"

typedef struct {
    int32_t entry, exit, ahead, behind;
} rm_lane;

/* A task or an unloading in a route, or a route's depot. With two lanes it fills one cache line. */
typedef struct {
    int32_t previous, next;
    int32_t route;
    int32_t step; /* what was taken off `ahead`; the steps of a route add up to its driving */
    int32_t id, modes;
    int32_t trip;     /* where routes have several */
    uint32_t edition; /* when it was last saved for undoing */
    rm_lane lanes[];  /* at least two: a task with one mode has it twice, which spares a branch */
} rm_node;

typedef struct {
    char *first;
    int shift; /* a node takes 1 << shift bytes */
} rm_nodes;

static inline rm_node *rm_node_at(rm_nodes nodes, int32_t id) {
    rm_check(id >= 0, "a node exists");
    return (rm_node *)(nodes.first + ((size_t)id << nodes.shift));
}

#if defined(__GNUC__)
#define RM_SPECIALISED static inline __attribute__((always_inline))
#else
#define RM_SPECIALISED static inline
#endif

/* The functions below are compiled once for each `width`: 1, 2, and 0 for any number of modes. */
#define RM_BY_WIDTH(instance, function, ...)            \
    ((instance)->width == 2   ? function(2, __VA_ARGS__) \
     : (instance)->width == 1 ? function(1, __VA_ARGS__) \
                              : function(0, __VA_ARGS__))
#define RM_LANES(node) (width ? width : (node)->modes)

static inline int32_t rm_least(int32_t a, int32_t b) { return a < b ? a : b; }

/* The least driving from the depot through `before` to the place whose distances are `arriving`. */
RM_SPECIALISED int32_t rm_reach(int width, const rm_node *before, const int32_t *arriving) {
    int32_t least = before->lanes[0].ahead + arriving[before->lanes[0].exit];
    for (int lane = 1; lane < RM_LANES(before); lane++)
        least = rm_least(least, before->lanes[lane].ahead + arriving[before->lanes[lane].exit]);
    return least;
}

RM_SPECIALISED int32_t rm_return(int width, const rm_node *after, const int32_t *leaving) {
    int32_t least = after->lanes[0].behind + leaving[after->lanes[0].entry];
    for (int lane = 1; lane < RM_LANES(after); lane++)
        least = rm_least(least, after->lanes[lane].behind + leaving[after->lanes[lane].entry]);
    return least;
}

RM_SPECIALISED int rm_label_ahead_(int width, const rm_instance *instance, const rm_node *before, rm_node *node) {
    int32_t labels[RM_MAX_MODES], least = INT32_MAX, changed = 0;
    for (int lane = 0; lane < RM_LANES(node); lane++) {
        labels[lane] = rm_reach(width, before, rm_arriving(instance, node->lanes[lane].entry));
        least = rm_least(least, labels[lane]);
    }
    for (int lane = 0; lane < RM_LANES(node); lane++) {
        changed |= node->lanes[lane].ahead ^ (labels[lane] - least);
        node->lanes[lane].ahead = labels[lane] - least;
    }
    node->step = least;
    return changed;
}

RM_SPECIALISED int rm_label_behind_(int width, const rm_instance *instance, rm_node *node, const rm_node *after) {
    int32_t labels[RM_MAX_MODES], least = INT32_MAX, changed = 0;
    for (int lane = 0; lane < RM_LANES(node); lane++) {
        labels[lane] = rm_return(width, after, rm_leaving(instance, node->lanes[lane].exit));
        least = rm_least(least, labels[lane]);
    }
    for (int lane = 0; lane < RM_LANES(node); lane++) {
        changed |= node->lanes[lane].behind ^ (labels[lane] - least);
        node->lanes[lane].behind = labels[lane] - least;
    }
    return changed;
}

RM_SPECIALISED int rm_price_gaps_(int width, const rm_instance *instance, rm_nodes nodes, const rm_node *task,
                                  const int32_t *restrict gaps, int count, int32_t *restrict changes) {
    const int32_t *arriving[RM_MAX_MODES], *leaving[RM_MAX_MODES];
    for (int lane = 0; lane < RM_LANES(task); lane++) {
        arriving[lane] = rm_arriving(instance, task->lanes[lane].entry);
        leaving[lane] = rm_leaving(instance, task->lanes[lane].exit);
    }
    for (int index = 0; index < count; index++) {
        const rm_node *before = rm_node_at(nodes, gaps[index]), *after = rm_node_at(nodes, before->next);
        int32_t with = INT32_MAX, without = INT32_MAX;
        for (int lane = 0; lane < RM_LANES(task); lane++)
            with = rm_least(with, rm_reach(width, before, arriving[lane]) + rm_return(width, after, leaving[lane]));
        for (int lane = 0; lane < RM_LANES(after); lane++)
            without = rm_least(without, after->lanes[lane].ahead + after->lanes[lane].behind);
        changes[index] = with - without - after->step;
    }
    return count;
}

/* Each returns whether a label changed, in which case the next node in that direction needs new ones too. */
static inline int rm_label_ahead(const rm_instance *instance, const rm_node *before, rm_node *node) {
    return RM_BY_WIDTH(instance, rm_label_ahead_, instance, before, node);
}

static inline int rm_label_behind(const rm_instance *instance, rm_node *node, const rm_node *after) {
    return RM_BY_WIDTH(instance, rm_label_behind_, instance, node, after);
}

/* The change in driving if `task` follows each node of `gaps`, with the best directions in the whole route. */
static inline int rm_price_gaps(const rm_instance *instance, rm_nodes nodes, const rm_node *task,
                                const int32_t *gaps, int count, int32_t *changes) {
    return RM_BY_WIDTH(instance, rm_price_gaps_, instance, nodes, task, gaps, count, changes);
}

#endif
