/* The vector kernel of Floyd-Warshall. */
#ifndef RM_MIN_PLUS_H
#define RM_MIN_PLUS_H

#include <stddef.h>

/* Turns a square table of direct costs (INFINITY for none) into shortest distances, in place. */
void rm_floyd_warshall(double *table, size_t size);

#endif
