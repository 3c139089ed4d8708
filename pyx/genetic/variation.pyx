"""Genetic operators that work on the routes of plans."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from routingmo._kernels.core.control cimport rm_below, rm_random
from routingmo._kernels.core.instance cimport END, Instance, rm_instance
from routingmo._kernels.route.moves cimport Move, apply, fits, predict, price_exchange
from routingmo._kernels.route.objectives cimport Route
from routingmo._kernels.route.array_solution cimport ArraySolution, Span, Stop, first_stop, route_end, size_of

import numpy as np

cdef enum:
    LONGEST_STRING = 3
    DRAWS = 50


def route_crossover(Instance instance, const int32_t[:, ::1] firsts, const int32_t[:, ::1] seconds, uint64_t seed):
    """RBX. A child has each route of its first parent with an even chance, then what is left of the second's."""
    result = instance.blank_plans(firsts.shape[0])
    cdef int32_t[:, ::1] children = result
    cdef uint8_t[::1] served = np.empty(instance.c.n_visits, dtype=np.uint8)
    cdef rm_random random = rm_random(seed)
    cdef int32_t* child
    cdef Py_ssize_t row
    with nogil:
        for row in range(firsts.shape[0]):
            memset(&served[0], 0, instance.c.n_visits)
            child = inherit(&instance.c, &firsts[row, 0], &served[0], &children[row, 0], &random)
            inherit(&instance.c, &seconds[row, 0], &served[0], child, NULL)
    return result


cdef int32_t* inherit(
    const rm_instance* instance, const int32_t* parent, uint8_t* served, int32_t* child, rm_random* random
) noexcept nogil:
    """Append the unserved visits of random routes or, without `random`, of all. Returns the child's new end."""
    cdef bint taking = True, opened = False
    while parent[0] != END:
        if parent[0] == instance.first_type:
            taking, opened = random == NULL or rm_below(random, 2), False
        elif taking and not served[instance.modes[parent[0]].visit]:
            if not opened:
                child[0] = instance.first_type
                child, opened = child + 1, True
            child[0], served[instance.modes[parent[0]].visit] = parent[0], True
            child += 1
        parent += 1
    return child


def or_opt(Instance instance, int32_t[:, ::1] plans, const int64_t[::1] rows, uint64_t seed):
    """In these rows, move one to three visits in a row to a random place in another route, or a new one, that fits."""
    cdef ArraySolution solution = ArraySolution(instance, False)
    cdef rm_random random = rm_random(seed)
    cdef Move move
    cdef Py_ssize_t index
    with nogil:
        for index in range(rows.shape[0]):
            solution.read(&plans[rows[index], 0])
            for _ in range(DRAWS):
                if draw_or_opt(solution, &move, &random):
                    apply(solution, &move)
                    solution.write(&plans[rows[index], 0])
                    break


cdef bint draw_or_opt(ArraySolution solution, Move* move, rm_random* random) noexcept nogil:
    cdef Stop* first = solution.stop_of[rm_below(random, solution.instance.n_visits)]
    cdef int size = min(1 + rm_below(random, LONGEST_STRING), <int>(route_end(solution, first.route) - first))
    cdef int target = rm_below(random, solution.count)
    if target == first.route or (target == solution.spare and solution.used >= solution.instance.fleet):
        return False
    cdef Stop* gap = first_stop(solution, target) + rm_below(random, size_of(solution, target) + 1)
    cdef Route one, other
    price_exchange(solution.instance, Span(first, first + size), Span(gap, gap), move)
    predict(solution, move, &one, &other)
    return fits(solution.instance, &one) and fits(solution.instance, &other)


def similarities(Instance instance, const int32_t[:, ::1] ones, const int32_t[:, ::1] others):
    """For each pair of plans, Jaccard's index of their sets of adjacent visits. All ends count as one."""
    result = np.empty(ones.shape[0])
    cdef double[::1] out = result
    cdef int32_t[:, :, ::1] sides = np.empty((2, instance.c.n_visits + 1, 2), dtype=np.int32)
    cdef Py_ssize_t row
    with nogil:
        for row in range(ones.shape[0]):
            find_sides(&instance.c, &ones[row, 0], &sides[0, 0, 0])
            find_sides(&instance.c, &others[row, 0], &sides[1, 0, 0])
            out[row] = jaccard(instance.c.n_visits, &sides[0, 0, 0], &sides[1, 0, 0])
    return result


cdef void find_sides(const rm_instance* instance, const int32_t* plan, int32_t* sides) noexcept nogil:
    """For each visit, the one before it and the one after."""
    cdef int32_t before, after
    while plan[0] != END:
        before = instance.modes[plan[0]].visit
        after = instance.n_visits if plan[1] == END else instance.modes[plan[1]].visit
        sides[2 * before + 1], sides[2 * after] = after, before
        plan += 1


cdef double jaccard(int n, const int32_t* one, const int32_t* other) noexcept nogil:
    cdef int visit, side, both = 0, each = 0
    cdef int32_t neighbour
    for visit in range(n):
        # A pair is counted at its lower visit. A visit alone in a route has the same on both sides.
        for side in range(1 + (one[2 * visit] != one[2 * visit + 1])):
            neighbour = one[2 * visit + side]
            each += neighbour > visit
            both += neighbour > visit and (neighbour == other[2 * visit] or neighbour == other[2 * visit + 1])
        for side in range(1 + (other[2 * visit] != other[2 * visit + 1])):
            each += other[2 * visit + side] > visit
    return both / <double>(each - both)
