/* Labels that keep the directions of service optimal in a linked route.
 *
 * Each mode of a visit has the least driving from the depot to it (`ahead`) and from it to the depot (`behind`),
 * both less the smallest of the visit's modes. Being differences, labels stop changing a few visits away from an
 * edit, so an edit costs the same in a route of any length.
 */
#ifndef RM_LABELS_H
#define RM_LABELS_H

#include "instance.h"

typedef struct {
    int32_t entry, exit, ahead, behind;
} rm_label;

/* A visit or an unloading in a route, or a route's depot. With two labels it fills one cache line. */
typedef struct {
    int32_t previous, next;
    int32_t route;
    int32_t step; /* what was taken off `ahead`; the steps of a route add up to its driving */
    int32_t id, modes;
    int32_t trip;     /* where routes have several */
    uint32_t edition; /* when it was last saved for undoing */
    rm_label labels[];  /* at least two: a visit with one mode has it twice, which spares a branch */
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

/* The functions below are compiled once for each `shape`: whether the table is full, and how many modes a visit has at
 * most (1, 2, or 0 for any number). */
typedef struct {
    int is_full, width;
} rm_shape;

#define RM_BY_SHAPE(instance, function, ...)                                                                      \
    (!(instance)->leaving ? ((instance)->width <= 2 ? function((rm_shape){0, 2}, __VA_ARGS__)                     \
                                                    : function((rm_shape){0, 0}, __VA_ARGS__))                    \
     : (instance)->width == 2 ? function((rm_shape){1, 2}, __VA_ARGS__)                                           \
     : (instance)->width == 1 ? function((rm_shape){1, 1}, __VA_ARGS__)                                           \
                              : function((rm_shape){1, 0}, __VA_ARGS__))
#define RM_LABELS(node) (shape.width ? shape.width : (node)->modes)

/* The distances to one entry, or from one exit. */
typedef struct {
    const int32_t *row;
    const rm_instance *instance;
    int32_t place;
} rm_drives;

RM_SPECIALISED rm_drives rm_drives_to(rm_shape shape, const rm_instance *instance, int32_t entry) {
    return (rm_drives){shape.is_full ? rm_arriving(instance, entry) : NULL, instance, entry};
}

RM_SPECIALISED rm_drives rm_drives_from(rm_shape shape, const rm_instance *instance, int32_t exit) {
    return (rm_drives){shape.is_full ? rm_leaving(instance, exit) : NULL, instance, exit};
}

static inline int32_t rm_least(int32_t a, int32_t b) { return a < b ? a : b; }

/* The least driving from the depot through `before` to a place. */
RM_SPECIALISED int32_t rm_reach(rm_shape shape, const rm_node *before, rm_drives to) {
    int32_t least = INT32_MAX;
    for (const rm_label *mode = before->labels; mode < before->labels + RM_LABELS(before); mode++) {
        int32_t drive = shape.is_full ? to.row[mode->exit] : rm_untabled_distance(to.instance, mode->exit, to.place);
        least = rm_least(least, mode->ahead + drive);
    }
    return least;
}

RM_SPECIALISED int32_t rm_return(rm_shape shape, const rm_node *after, rm_drives from) {
    int32_t least = INT32_MAX;
    for (const rm_label *mode = after->labels; mode < after->labels + RM_LABELS(after); mode++) {
        int32_t drive = shape.is_full ? from.row[mode->entry] : rm_untabled_distance(from.instance, from.place, mode->entry);
        least = rm_least(least, mode->behind + drive);
    }
    return least;
}

RM_SPECIALISED int rm_label_ahead_(rm_shape shape, const rm_instance *instance, const rm_node *before, rm_node *node) {
    int32_t drives[RM_MAX_MODES], least = INT32_MAX, changed = 0;
    for (int mode = 0; mode < RM_LABELS(node); mode++) {
        drives[mode] = rm_reach(shape, before, rm_drives_to(shape, instance, node->labels[mode].entry));
        least = rm_least(least, drives[mode]);
    }
    for (int mode = 0; mode < RM_LABELS(node); mode++) {
        changed |= node->labels[mode].ahead ^ (drives[mode] - least);
        node->labels[mode].ahead = drives[mode] - least;
    }
    node->step = least;
    return changed;
}

RM_SPECIALISED int rm_label_behind_(rm_shape shape, const rm_instance *instance, rm_node *node, const rm_node *after) {
    int32_t drives[RM_MAX_MODES], least = INT32_MAX, changed = 0;
    for (int mode = 0; mode < RM_LABELS(node); mode++) {
        drives[mode] = rm_return(shape, after, rm_drives_from(shape, instance, node->labels[mode].exit));
        least = rm_least(least, drives[mode]);
    }
    for (int mode = 0; mode < RM_LABELS(node); mode++) {
        changed |= node->labels[mode].behind ^ (drives[mode] - least);
        node->labels[mode].behind = drives[mode] - least;
    }
    return changed;
}

RM_SPECIALISED int rm_price_gaps_(rm_shape shape, const rm_instance *instance, rm_nodes nodes, const rm_node *visit,
                                  const int32_t *restrict gaps, int count, int32_t *restrict changes) {
    rm_drives arriving[RM_MAX_MODES], leaving[RM_MAX_MODES];
    for (int mode = 0; mode < RM_LABELS(visit); mode++) {
        arriving[mode] = rm_drives_to(shape, instance, visit->labels[mode].entry);
        leaving[mode] = rm_drives_from(shape, instance, visit->labels[mode].exit);
    }
    for (int index = 0; index < count; index++) {
        const rm_node *before = rm_node_at(nodes, gaps[index]), *after = rm_node_at(nodes, before->next);
        int32_t with = INT32_MAX, without = INT32_MAX;
        for (int mode = 0; mode < RM_LABELS(visit); mode++)
            with = rm_least(with, rm_reach(shape, before, arriving[mode]) + rm_return(shape, after, leaving[mode]));
        for (int mode = 0; mode < RM_LABELS(after); mode++)
            without = rm_least(without, after->labels[mode].ahead + after->labels[mode].behind);
        changes[index] = with - without - after->step;
    }
    return count;
}

RM_SPECIALISED int32_t rm_price_pair_(rm_shape shape, const rm_instance *instance, const rm_node *before, rm_node *one,
                                      rm_node *other, const rm_node *after) {
    int32_t onward = INT32_MAX, without = INT32_MAX;
    rm_label_ahead_(shape, instance, before, one);
    rm_label_ahead_(shape, instance, one, other);
    for (const rm_label *mode = other->labels; mode < other->labels + RM_LABELS(other); mode++)
        onward = rm_least(onward, mode->ahead + rm_return(shape, after, rm_drives_from(shape, instance, mode->exit)));
    for (int mode = 0; mode < RM_LABELS(after); mode++)
        without = rm_least(without, after->labels[mode].ahead + after->labels[mode].behind);
    return one->step + other->step + onward - without - after->step;
}

/* Each returns whether a label changed, in which case the next node in that direction needs new ones too. */
static inline int rm_label_ahead(const rm_instance *instance, const rm_node *before, rm_node *node) {
    return RM_BY_SHAPE(instance, rm_label_ahead_, instance, before, node);
}

static inline int rm_label_behind(const rm_instance *instance, rm_node *node, const rm_node *after) {
    return RM_BY_SHAPE(instance, rm_label_behind_, instance, node, after);
}

/* The change in driving if `visit` follows each node of `gaps`, with the best directions in the whole route. */
static inline int rm_price_gaps(const rm_instance *instance, rm_nodes nodes, const rm_node *visit,
                                const int32_t *gaps, int count, int32_t *changes) {
    return RM_BY_SHAPE(instance, rm_price_gaps_, instance, nodes, visit, gaps, count, changes);
}

/* The same for two nodes that are in no route, put into one gap. It leaves them with their steps. */
static inline int32_t rm_price_pair(const rm_instance *instance, const rm_node *before, rm_node *one, rm_node *other,
                                    const rm_node *after) {
    return RM_BY_SHAPE(instance, rm_price_pair_, instance, before, one, other, after);
}

#endif
