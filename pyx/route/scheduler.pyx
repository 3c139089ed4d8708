"""The timetable of a rich route: when it leaves, where it takes its breaks, and what it then costs.

A vehicle that comes late goes back in time to the close of the window (Nagata, Bräysy and Dullaert's time warp), so one
late stop does not make all later ones late.
"""

from libc.math cimport llround
from libc.string cimport memset

from routingmo._kernels.core.instance cimport (
    END, RM_FAR, Instance, has_sites, is_site, rm_between, rm_visit, route_size, visit_of,
)
from routingmo._kernels.core.rich cimport RM_NEVER, rich_of, rm_rich_type

cdef enum:
    MOST_DEPARTURES = 16  # that are tried for the least waiting


cdef struct Clock:
    # A vehicle on its way.
    int64_t time, warp, waiting, latency
    int64_t slack  # how much later it could have left and kept the same windows
    int32_t[RM_MAX_BREAKS] breaks


cdef struct Walk:
    # A route driven from one departure. There is a clock for each number of breaks, from `fewest` to `most`.
    const rm_instance* instance
    const Rich* rich
    const rm_rich_type* vehicle
    Clock[RM_MAX_BREAKS + 1] clocks
    int fewest, most
    int32_t place, last_site  # modes
    int64_t departure, driving, length, weight, misfits


cdef void schedule(
    const rm_instance* instance, int32_t type, const int32_t* modes, int size, Timetable* timetable
) noexcept nogil:
    """With the modes as given. Of all departures it takes the one with the least duration."""
    cdef Walk walk
    cdef const Clock* clock
    cdef int64_t delay, duration, not_before = 0
    cdef int attempt
    memset(timetable, 0, sizeof(Timetable))
    for attempt in range(MOST_DEPARTURES if size else 0):
        clock = drive_route(&walk, instance, type, modes, size, not_before)
        delay = min(clock.slack, clock.waiting)
        duration = clock.time + clock.warp - walk.departure - delay
        if attempt and clock.warp:
            break
        if not attempt or duration < timetable.duration:
            note(timetable, &walk, clock, duration, delay)
            if delay and walk.rich.latency_bias:
                note_latency(timetable, instance, type, modes, size)
        if clock.warp or clock.waiting == delay or not walk.rich.has_alternatives:
            break
        not_before = walk.departure + delay + 1


cdef inline void note(
    Timetable* timetable, const Walk* walk, const Clock* clock, int64_t duration, int64_t delay
) noexcept nogil:
    cdef const rm_rich_type* vehicle = walk.vehicle
    cdef double length = walk.length + (0 if vehicle.lengths else walk.driving)
    timetable.cost = llround(
        vehicle.fixed + vehicle.per_drive * walk.driving + vehicle.per_time * duration + vehicle.per_length * length
    )
    timetable.duration, timetable.warp = duration, clock.warp + walk.misfits * walk.rich.misfit
    timetable.latency, timetable.weight, timetable.departure = clock.latency, walk.weight, walk.departure + delay
    timetable.last_site, timetable.n_breaks = walk.last_site, clock - walk.clocks
    for index in range(timetable.n_breaks):
        timetable.breaks[index] = clock.breaks[index]


cdef void note_latency(
    Timetable* timetable, const rm_instance* instance, int32_t type, const int32_t* modes, int size
) noexcept nogil:
    """Of a route that leaves later than it was driven, and so may take its breaks elsewhere."""
    cdef Walk walk
    cdef const Clock* clock = drive_route(&walk, instance, type, modes, size, timetable.departure)
    timetable.latency = clock.latency
    if not clock.warp and clock.time - walk.departure == timetable.duration:
        note(timetable, &walk, clock, timetable.duration, 0)


cdef const Clock* drive_route(
    Walk* walk, const rm_instance* instance, int32_t type, const int32_t* modes, int size, int64_t not_before
) noexcept nogil:
    """Leave as early as allowed, and return the clock that ends best."""
    cdef int position
    leave(walk, instance, type, max(not_before, trip_release(instance, modes, size)))
    for position in range(size):
        if walk.fewest < walk.vehicle.n_breaks:
            take_breaks(walk, position)
        serve(walk, modes[position])
        if is_site(instance, modes[position]):
            hold(walk, trip_release(instance, modes + position + 1, size - position - 1))
    take_breaks(walk, size)
    if has_sites(instance):
        walk.last_site = best_site(walk)
        serve(walk, walk.last_site)
        take_breaks(walk, size + 1)
    return come_home(walk, type)


cdef int64_t trip_release(const rm_instance* instance, const int32_t* modes, int size) noexcept nogil:
    """When the trip that starts with these modes may leave."""
    cdef int64_t release = 0
    cdef int position
    for position in range(size if rich_of(instance).has_releases else 0):
        if is_site(instance, modes[position]):
            break
        release = max(release, rich_of(instance).tasks[visit_of(instance, modes[position]).task].release)
    return release


cdef inline void leave(Walk* walk, const rm_instance* instance, int32_t type, int64_t earliest) noexcept nogil:
    walk.instance, walk.rich, walk.vehicle = instance, rich_of(instance), &rich_of(instance).types[type]
    walk.place, walk.last_site, walk.fewest, walk.most = instance.first_type + type, END, 0, 0
    walk.driving = walk.length = walk.weight = walk.misfits = 0
    cdef const rm_window* window = window_at(walk.rich, &walk.vehicle.services[walk.place], earliest)
    cdef Clock* clock = walk.clocks
    clock.time, clock.warp, clock.waiting, clock.latency, clock.slack = max(earliest, window.open), 0, 0, 0, RM_NEVER
    enter(clock, window)
    walk.departure = clock.time


cdef inline void enter(Clock* clock, const rm_window* window) noexcept nogil:
    """Wait for a window, or go back to it."""
    cdef int64_t wait = max(window.open - clock.time, <int64_t>0), late = max(clock.time - window.close, <int64_t>0)
    clock.time, clock.waiting, clock.warp = clock.time + wait - late, clock.waiting + wait, clock.warp + late
    clock.slack = min(clock.slack, window.close - clock.time + clock.waiting)


cdef inline void arrive(const Walk* walk, Clock* clock, int64_t drive, const rm_service* service) noexcept nogil:
    clock.time += drive
    enter(clock, window_at(walk.rich, service, clock.time))


cdef inline int64_t drive_to(Walk* walk, int32_t mode) noexcept nogil:
    cdef const rm_instance* roads = walk.vehicle.roads
    cdef int64_t drive = rm_between(roads, walk.place, mode)
    if walk.vehicle.lengths:
        walk.length += walk.vehicle.lengths[
            <size_t>roads.modes[walk.place].exit * roads.n_entries + roads.modes[mode].entry
        ]
    walk.place, walk.driving, walk.misfits = mode, walk.driving + drive, walk.misfits + (drive >= RM_FAR)
    return drive


cdef inline void serve(Walk* walk, int32_t mode) noexcept nogil:
    """A visit or an unloading."""
    cdef const rm_service* service = &walk.vehicle.services[mode]
    cdef const rm_visit* visit = visit_of(walk.instance, mode)
    cdef int64_t drive = drive_to(walk, mode), weight = 0
    cdef Clock* clock = walk.clocks + walk.fewest
    if mode < walk.instance.first_site:
        weight = walk.rich.tasks[visit.task].weight
        walk.misfits += not walk.vehicle.allowed[visit.task]
    walk.driving, walk.length = walk.driving + service.cost, walk.length + service.length
    walk.weight += weight
    while clock <= walk.clocks + walk.most:
        arrive(walk, clock, drive, service)
        clock.time += service.cost + visit.time
        clock.latency += weight * (clock.time - walk.rich.day_start)
        clock += 1


cdef inline void hold(Walk* walk, int64_t release) noexcept nogil:
    cdef rm_window window = rm_window(release, RM_NEVER)
    cdef int taken
    for taken in range(walk.fewest, walk.most + 1):
        enter(&walk.clocks[taken], &window)


cdef inline bint is_ahead(const Clock* one, const Clock* other) noexcept nogil:
    """Between equals the one that served sooner wins, so breaks come late."""
    if one.warp != other.warp:
        return one.warp < other.warp
    return one.time < other.time if one.time != other.time else one.latency <= other.latency


cdef inline void take_breaks(Walk* walk, int position) noexcept nogil:
    """Let each clock take its next break here. One that is too late for it from now on goes no further."""
    cdef Clock rested
    cdef int taken = walk.fewest
    while taken <= walk.most and taken < walk.vehicle.n_breaks:
        rested = walk.clocks[taken]
        enter(&rested, &walk.vehicle.breaks[taken].window)
        if rested.warp > walk.clocks[taken].warp and taken == walk.fewest:
            walk.fewest += 1
        rested.time, rested.breaks[taken] = rested.time + walk.vehicle.breaks[taken].duration, position
        taken += 1
        if taken > walk.most or is_ahead(&rested, &walk.clocks[taken]):
            walk.clocks[taken], walk.most = rested, max(walk.most, taken)


cdef int32_t best_site(const Walk* walk) noexcept nogil:
    """For the last unloading: the one that is least late, and then brings the vehicle home soonest."""
    cdef const rm_instance* instance = walk.instance
    cdef Clock clock, least
    cdef int32_t site, best = END
    for site in range(instance.first_site, instance.first_type):
        clock = walk.clocks[walk.fewest]
        arrive(walk, &clock, rm_between(walk.vehicle.roads, walk.place, site), &walk.vehicle.services[site])
        clock.time += walk.vehicle.homeward[site - instance.first_site].drive
        if best == END or not is_ahead(&least, &clock):
            best, least = site, clock
    return best


cdef inline const Clock* come_home(Walk* walk, int32_t type) noexcept nogil:
    cdef const rm_instance* instance = walk.instance
    cdef const rm_rich_type* vehicle = walk.vehicle
    cdef int64_t drive, spare
    if walk.last_site == END:
        drive = drive_to(walk, instance.first_type + type)
    else:
        drive = vehicle.homeward[walk.last_site - instance.first_site].drive
        walk.length += vehicle.homeward[walk.last_site - instance.first_site].length
        walk.driving, walk.misfits = walk.driving + drive, walk.misfits + (drive >= RM_FAR)
    cdef const Clock* best = NULL
    cdef Clock* clock
    cdef int taken
    for taken in range(walk.most, walk.fewest - 1, -1):
        clock = &walk.clocks[taken]
        arrive(walk, clock, drive, &vehicle.services[instance.first_type + instance.n_types + type])
        if taken < vehicle.n_breaks:  # the rest may be left out, if it is back before the next must start
            spare = vehicle.breaks[taken].window.close - clock.time
            if spare < 0:
                continue
            clock.slack = min(clock.slack, spare + clock.waiting)
        if not best or is_ahead(clock, best):
            best = clock
    return best


def timetables(Instance instance, const int32_t[::1] plan):
    """For each route of a plan: the mode of its last unloading (or END), and the number of stops before each break."""
    cdef const int32_t* route = &plan[0]
    cdef Timetable timetable
    cdef int size
    result = []
    while route[0] != END:
        size = route_size(&instance.c, route)
        schedule(&instance.c, route[0] - instance.c.first_type, route + 1, size, &timetable)
        result.append((timetable.last_site, [timetable.breaks[index] for index in range(timetable.n_breaks)]))
        route += size + 1
    return result
