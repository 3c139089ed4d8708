/* Distances between points, computed when they are needed. routingmo/model/metric.py defines them in the user's numbers.
 *
 * A point is both a row and a column. Where ending a route is more than a drive to its depot, the depots have points of
 * their own, which come last and whose columns are stored.
 */
#ifndef RM_POINT_TABLE_H
#define RM_POINT_TABLE_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* On the plane z is 0. The globe is the unit sphere. */
typedef struct {
    double x, y, z;
} rm_point;

/* By way of an unloading site: from a point to it, with the unloading, and from it to that point. */
typedef struct {
    double there, onward;
} rm_shortcut;

typedef struct {
    int32_t n_points, first_ending, n_shortcuts;
    int32_t is_rounded;  /* to whole numbers, on the plane */
    double radius;       /* of the globe, or 0 on the plane */
    double speed;        /* in km/h, or 0 where costs are lengths */
    double scale, noise; /* of the search's unit */
    const rm_point *points;
    const rm_shortcut *shortcuts; /* [point][shortcut] */
    const int32_t *endings;       /* [entry - first_ending][exit] */
} rm_point_table;

/* As rint() for a number of 0 or more, which is a call on processors without SSE4. */
static inline double rm_nearest_whole(double value) { return value < 0x1p52 ? value + 0x1p52 - 0x1p52 : value; }

static inline double rm_to_tenths(double value) { return rm_nearest_whole(value * 10) / 10; }

/* The cost of a straight line of this length. */
static inline double rm_line_cost(const rm_point_table *table, double length) {
    if (table->radius)
        length = rm_to_tenths(2 * table->radius * asin(length < 2 ? length / 2 : 1));
    else if (table->is_rounded && length < 0x1p52)
        length = (double)(int64_t)(length + 0.5);
    return table->speed ? rm_to_tenths(3.6 * length / table->speed) : length;
}

static inline double rm_point_cost(const rm_point_table *table, const rm_point *from, const rm_point *to) {
    double dx = from->x - to->x, dy = from->y - to->y, dz = from->z - to->z;
    double length = sqrt(dx * dx + dy * dy + dz * dz);
    if (table->radius)
        return rm_line_cost(table, length);
    /* The model uses hypot(), which is slow and may differ in the last bit. That matters only next to a tie. */
    double cost = rm_line_cost(table, length * (1 + 0x1p-50));
    if ((table->is_rounded || table->speed) && cost != rm_line_cost(table, length * (1 - 0x1p-50)))
        return rm_line_cost(table, hypot(dx, dy));
    return cost;
}

/* In the search's unit, rounded as round_up() does, and below `far`. Out of line, to keep the full table's path short. */
#if defined(__GNUC__)
__attribute__((noinline, pure, unused))
#endif
static int32_t rm_point_distance(const rm_point_table *table, int32_t exit, int32_t entry, int32_t far) {
    if (entry >= table->first_ending)
        return table->endings[(size_t)(entry - table->first_ending) * table->n_points + exit];
    double cost = rm_point_cost(table, table->points + exit, table->points + entry);
    for (size_t site = 0, count = table->n_shortcuts; site < count; site++) {
        double by_site = table->shortcuts[exit * count + site].there + table->shortcuts[entry * count + site].onward;
        cost = by_site < cost ? by_site : cost;
    }
    double units = cost * table->scale - table->noise;
    if (units >= far - 1)
        return far - 1;
    return (int32_t)units + ((int32_t)units < units);
}

#endif
