# The main kernels, for Cython code that runs without the GIL. docs/kernels.md is the manual.
# All check the tasks and nodes that they are given, and raise InputError. Give each thread its own object.

cimport cython
from libc.stdint cimport int32_t


cdef struct RouteValues:
    double cost, duration, load


cdef struct PlanValues:
    double cost, makespan, balance, vehicles
    double violation  # 0 for a feasible plan, and else more for worse


cdef struct PatrolValues:
    double profit, dispersion


@cython.final
cdef class RouteKernels:
    # A *tour* has each task once, counted from 1. A *plan* is plan_width numbers: each route's tasks and then a 0,
    # and zeros to the end. Directions of service and unloadings are always the best for the order given.
    cdef readonly int n_tasks, plan_width
    cdef object _state

    cdef int split_tour(self, const int32_t* tour, int32_t* plan) except -1 nogil
    cdef int evaluate_route(self, const int32_t* tasks, int size, RouteValues* values) except -1 nogil
    cdef int evaluate_plan(self, const int32_t* plan, PlanValues* values) except -1 nogil


@cython.final
cdef class PatrolKernels:
    # A *plan* has route_width numbers for each vehicle: indices into `nodes` from the depot's 0 on, and then -1.
    cdef readonly int vehicles, route_width
    cdef object _state

    cdef int evaluate_plan(self, const int32_t* plan, PatrolValues* values) except -1 nogil


# `values` has `columns` numbers for each of `count` points, all minimised.
cdef int rank_points(const double* values, int count, int columns, int32_t* ranks) except -1 nogil
cdef int crowd_points(const double* values, int count, int columns, const int32_t* ranks, double* room) except -1 nogil
