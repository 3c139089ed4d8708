"""Routes as linked lists with an undo journal. The labels on their nodes are explained in labels.h."""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy, memset

from routingmo._kernels.core.instance cimport (
    END, apart_from, has_districts, is_rich, is_site, rm_check, rm_mode, rm_visit, route_size, slot_of, visit_of,
)
from routingmo._kernels.core.rich cimport distance_rate, has_optional, rich_of, rm_rich_type, rm_roads
from routingmo._kernels.route.labels cimport rm_label, rm_label_ahead, rm_label_behind, rm_price_gaps
from routingmo._kernels.route.objectives cimport centre_route, duration_of, empty_route, missed_by, settle
from routingmo._kernels.route.scheduler cimport Timetable
from routingmo._kernels.route.segment cimport add_drive, change_room, room_of, splice, visit_segment
from routingmo._kernels.route.time_labels cimport timing_through
from routingmo._kernels.route.timing cimport Timing

cdef enum:
    SMALLEST_SHIFT = 6  # a node takes at least a cache line


cdef struct Edit:
    # A rich route as it was before an edit.
    Timing timing
    int64_t cost, duration
    bint was_empty


@cython.final
cdef class LinkedSolution:
    def __init__(self, Instance instance):
        cdef int n = instance.c.n_visits, shift = SMALLEST_SHIFT
        while <size_t>1 << shift < sizeof(rm_node) + instance.c.width * sizeof(rm_label):
            shift += 1
        self.memory, self.compiled, self.instance = Memory(), instance, &instance.c
        self.directions = Directions(instance)
        self.first_depot = n + instance.c.most_stops - instance.c.n_served
        # Amid an edit a route may hold nothing but an unloading, so there can be more routes than visits.
        cdef int most_routes = instance.c.most_stops, last = self.first_depot + most_routes
        self.nodes = rm_nodes(<char*>self.memory.take(last + 1, 1 << shift), shift)
        self.saved_nodes = rm_nodes(<char*>self.memory.take(last, 1 << shift), shift)
        self.routes = <Route*>self.memory.take(most_routes, sizeof(Route))
        self.rooms = <int64_t*>self.memory.take(last + 1, sizeof(int64_t)) + 1
        (self.rooms + NOWHERE)[0] = -INT64_MAX
        self.saved_rooms = <SavedRoom*>self.memory.take(last, sizeof(SavedRoom))
        self.room_editions = <uint32_t*>self.memory.take(last, sizeof(uint32_t))
        self.saved_routes = <SavedRoute*>self.memory.take(most_routes, sizeof(SavedRoute))
        self.route_editions = <uint32_t*>self.memory.take(most_routes, sizeof(uint32_t))
        self.absent = <int32_t*>self.memory.take(n, sizeof(int32_t))
        self.successors = <int32_t*>self.memory.take(last + 1, sizeof(int32_t))
        self.snapshot_width = last + 1 + most_routes
        self.scratch = <int32_t*>self.memory.take(self.snapshot_width, sizeof(int32_t))
        self.used_of_type = <int32_t*>self.memory.take(instance.c.n_days * instance.c.n_types, sizeof(int32_t))
        self.servings = <int32_t*>self.memory.take(instance.c.n_days * instance.c.n_tasks, sizeof(int32_t))
        for slot in range(instance.c.n_days * instance.c.n_tasks):
            self.servings[slot] = last
        for id in range(last + 1):
            node_at(self, id).id, node_at(self, id).route, node_at(self, id).trip = id, NOWHERE, NOWHERE
            lay_labels(self.instance, node_at(self, id), visit_at(self, id))
        if is_rich(&instance.c):
            self.times = TimeLabels(last, self.first_depot)
            self.times.instance, self.times.rich, self.times.nodes = self.instance, rich_of(self.instance), self.nodes

    cdef void read(self, const int32_t* plan, int most_routes) noexcept nogil:
        """The visits of a day's routes beyond `most_routes` are left absent. A route may get another type."""
        cdef const rm_instance* instance = self.instance
        cdef int32_t visit, day
        cdef int position, size
        self.count, self.most, self.n_absent, self.next_unloading = 0, most_routes, 0, instance.n_visits
        self.border = 0
        self.missed = missed_by(instance, plan, self.scratch) if has_optional(instance) else 0
        memset(self.used, 0, sizeof(self.used))
        memset(self.used_of_type, 0, instance.n_days * instance.n_types * sizeof(int32_t))
        for visit in range(instance.n_visits):
            node_at(self, visit).route = node_at(self, visit).trip = NOWHERE
        self.commit()
        while plan[0] != END:
            size, day = route_size(instance, plan), visit_of(instance, plan[1]).day
            if may_open(self, day):
                open_route(self, type_with_vehicle(self, day, plan[0] - instance.first_type))
                lay_route(self, self.count - 1, plan + 1, size)
            else:
                for position in range(1, size + 1):
                    if not is_site(instance, plan[position]):
                        self.leave_out(instance.modes[plan[position]].visit)
            plan += size + 1
        find_spare(self)
        self.commit()

    cdef void snapshot(self, int32_t* successors) noexcept nogil:
        """The plan as it is now, in snapshot_width numbers. Copying a block is far quicker than a walk."""
        cdef int route, size = self.first_depot + self.count
        memcpy(successors, self.successors, size * sizeof(int32_t))
        patch(self, successors)
        successors[size] = END
        for route in range(self.count):
            successors[self.snapshot_width - 1 - route] = self.routes[route].type

    cdef void expand(self, const int32_t* successors, int32_t* plan) noexcept nogil:
        """From a snapshot to a plan."""
        cdef int32_t depot = self.first_depot, id
        cdef int32_t* start = plan
        while successors[depot] != END:
            id = successors[depot]
            if id != depot:
                plan[0] = self.instance.first_type + successors[self.snapshot_width - 1 - (depot - self.first_depot)]
                plan += 1
            while id != depot:
                plan[0] = visit_at(self, id).first_mode
                plan, id = plan + 1, successors[id]
            depot += 1
        plan[0] = END
        self.directions.choose_in_plan(start)

    cdef void write(self, int32_t* plan) noexcept nogil:
        self.snapshot(self.scratch)
        self.expand(self.scratch, plan)

    cdef int modes_of(self, int route, int32_t* modes) noexcept nogil:
        """Write the first mode of each visit of a route, and count them."""
        cdef int position, size = size_of(self, route)
        cdef int32_t id = self.first_depot + route
        for position in range(size):
            id = node_at(self, id).next
            modes[position] = visit_at(self, id).first_mode
        return size

    cdef void reorder(self, int route, const int32_t* modes) noexcept nogil:
        """Give each trip of a route its own visits in another order."""
        cdef Route* values = saved_route(self, route)
        cdef rm_node* depot = saved(self, self.first_depot + route)
        cdef rm_node* node = depot
        cdef int position, visit
        for position in range(values.segment.size):
            node = saved(self, node.next)
            visit = self.instance.modes[modes[position]].visit
            self.scratch[position] = node.id if is_unloading(self, node.id) else visit
            add_drive(&values.segment, -node.step)
        add_drive(&values.segment, -depot.step)
        node = depot
        for position in range(values.segment.size + 1):
            node.next = self.scratch[position] if position < values.segment.size else depot.id
            node_at(self, node.next).previous, node = node.id, node_at(self, node.next)
        label_route(self, route)

    cdef void retype(self, int route, int32_t type) noexcept nogil:
        """Give a route that serves something another type. The caller sees to it that one is left."""
        cdef Route* values = saved_route(self, route)
        cdef rm_node* node = saved(self, self.first_depot + route)
        cdef int64_t gained = room_of(0, &self.instance.types[type]) - room_of(0, &self.instance.types[values.type])
        count_route(self, values, -1)
        values.type = type
        count_route(self, values, 1)
        lay_labels(self.instance, node, visit_of(self.instance, self.instance.first_type + type))
        for _ in range(values.segment.size + 1):
            if node.id >= self.instance.n_visits:
                change_room(&values.segment, gained, saved_room(self, node.trip))
            add_drive(&values.segment, -node.step)
            node = saved(self, node.next)
        label_route(self, route)

    cdef void cut(self, int32_t first, int size) noexcept nogil:
        """Take out the visits among this many nodes in a row. Unloadings and blocks stay."""
        cdef rm_node* node = saved(self, first)
        cdef rm_node* before = saved(self, node.previous)
        cdef rm_node* start = before
        cdef Route* route = saved_route(self, node.route)
        cdef const rm_instance* roads = rm_roads(self.instance, route.type)
        cdef int kept = 0
        cdef Edit edit
        begin_edit(self, &edit, route, start)
        for _ in range(size):
            rm_check(node.id < self.first_depot, "a cut stays within its route")
            if node.id < self.instance.first_block:
                if self.times is not None:
                    self.times.note_removal(route, node)
                splice_node(self, route, node, -1)
                add_drive(&route.segment, -node.step)
                self.leave_out(node.id)
            else:
                before.next, node.previous, before = node.id, before.id, node
                kept += 1
            node = saved(self, node.next)
        cdef rm_node* last = start
        for _ in range(kept):  # those that stay have new neighbours too
            add_drive(&route.segment, -node_at(self, last.next).step)
            rm_label_ahead(roads, last, node_at(self, last.next))
            last = node_at(self, last.next)
            add_drive(&route.segment, last.step)
        close_gap(self, route, before, node)
        for _ in range(kept):
            label_behind(self, roads, node_at(self, before.previous), before)
            before = node_at(self, before.previous)
        end_edit(self, &edit, route, start, node)
        if not route.segment.size:
            self.spare = node.route
            count_route(self, route, -1)

    cdef void leave_out(self, int32_t visit) noexcept nogil:
        node_at(self, visit).route = node_at(self, visit).trip = NOWHERE
        self.absent[self.n_absent] = visit
        self.n_absent += 1

    cdef void retype_spare(self, int32_t type) noexcept nogil:
        cdef rm_node* depot = saved(self, self.first_depot + self.spare)
        saved_route(self, self.spare).type, depot.trip = type, depot.id
        saved_room(self, depot.trip)[0] = room_of(0, &self.instance.types[type])
        lay_labels(self.instance, depot, visit_of(self.instance, self.instance.first_type + type))
        if self.times is not None:
            self.times.lay_empty(self.spare, type)

    cdef void drop_empty_trips(self) noexcept nogil:
        """Those that the edits since the last commit have left."""
        cdef int index = 0
        cdef rm_node* node
        while index < self.n_saved_nodes:
            node, index = node_at(self, rm_node_at(self.saved_nodes, index).id), index + 1
            if not is_unloading(self, node.id) or node.route == NOWHERE:
                continue
            if max(node.previous, node.next) >= self.instance.n_visits:
                drop_unloading(self, node)

    cdef void insert(self, int32_t visit, int32_t after) noexcept nogil:
        """The caller takes the visit off the list of the absent."""
        cdef rm_node* before = node_at(self, after)
        cdef Edit edit
        begin_edit(self, &edit, &self.routes[before.route], before)
        label_new(self, &edit, before, link(self, visit, after))
        if before.route == self.spare:
            find_spare(self)

    cdef int32_t insert_unloading(self, int32_t after) noexcept nogil:
        """Cut a trip in two, and return the new node. See can_unload()."""
        cdef rm_node* before = node_at(self, after)
        cdef Route* route = &self.routes[before.route]
        cdef Edit edit
        begin_edit(self, &edit, route, before)
        cdef rm_node* unloading = link(self, self.next_unloading, after)
        cdef rm_node* node = unloading
        cdef int64_t load = 0
        self.next_unloading += 1
        while node.next < self.instance.n_visits:
            node = saved(self, node.next)
            node.trip, load = unloading.trip, load + self.instance.visits[node.id].demand
        change_room(&route.segment, load, saved_room(self, before.trip))
        change_room(&route.segment, -load, saved_room(self, unloading.trip))
        label_new(self, &edit, before, unloading)
        return unloading.id

    cdef bint settle_edits(self) noexcept nogil:
        """Make the values of the routes changed since the last commit exact. False if the plan is as it was then."""
        cdef int index
        cdef const rm_node* node
        cdef bint differs = False
        for index in range(self.n_saved_nodes):
            node = node_at(self, rm_node_at(self.saved_nodes, index).id)
            differs |= node.route != rm_node_at(self.saved_nodes, index).route or node.next != self.successors[node.id]
        for index in range(self.n_saved_routes):
            if size_of(self, self.saved_routes[index].index):
                differs |= self.saved_routes[index].values.type != self.routes[self.saved_routes[index].index].type
        for index in range(self.n_saved_routes if differs else 0):
            schedule_route(self, self.saved_routes[index].index)
        return differs

    cdef void commit(self) noexcept nogil:
        patch(self, self.successors)
        if self.times is not None:
            self.times.commit()
        forget(self)

    cdef void undo(self) noexcept nogil:
        cdef rm_node* old
        cdef Route* route
        cdef int index
        for index in range(self.n_saved_nodes):
            old = rm_node_at(self.saved_nodes, index)
            copy_node(node_at(self, old.id), old, self.nodes.shift)
            if is_periodic(self.instance) and old.id < self.instance.n_visits and old.route != NOWHERE:
                self.servings[slot_of(self.instance, &self.instance.visits[old.id])] = old.id
        for index in range(self.n_saved_routes):
            route = &self.routes[self.saved_routes[index].index]
            count_route(self, route, -(route.segment.size > 0))
            route[0] = self.saved_routes[index].values
            count_route(self, route, route.segment.size > 0)
        for index in range(self.n_saved_rooms):
            self.rooms[self.saved_rooms[index].trip] = self.saved_rooms[index].room
        if self.times is not None:
            self.times.undo()
        self.spare, self.n_absent = self.saved_spare, 0
        self.next_unloading, self.missed, self.border = self.saved_unloading, self.saved_missed, self.saved_border
        forget(self)

    def edit(self, const int32_t[::1] plan, cuts, insertions, bint undo):
        """Cut (visit, size) strings and make (visit, after) insertions.

        Returns the predicted change in driving of each insertion, each route's cost and the plan.
        """
        cdef int32_t visit, after, change
        predicted = []
        self.read(&plan[0], self.instance.n_tasks)
        for visit, size in cuts:
            self.cut(visit, size)
        for visit, after in insertions:
            rm_price_gaps(self.instance, self.nodes, node_at(self, visit), &after, 1, &change)
            predicted.append(change)
            self.insert(visit, after)
        if undo:
            self.undo()
        result = self.compiled.blank_plans(1)[0]
        cdef int32_t[::1] edited = result
        self.write(&edited[0])
        costs = [self.routes[route].segment.cost for route in range(self.count) if size_of(self, route)]
        return predicted, costs, result

    def timings(self):
        """For each route of a rich plan, its duration and time warp: by its values, and by the labels at each gap."""
        cdef const rm_node* node
        cdef Timing timing
        result = []
        for route in range(self.count):
            if size_of(self, route):
                node = node_at(self, self.first_depot + route)
                result.append([(duration_of(&self.routes[route]), self.routes[route].extra.warp)])
                for _ in range(size_of(self, route) + 1):
                    timing, node = timing_through(self.times, node), node_at(self, node.next)
                    result[len(result) - 1].append((timing.duration, timing.warp))
        return result


cdef inline const rm_visit* visit_at(LinkedSolution solution, int32_t id) noexcept nogil:
    """For a depot's node, the first vehicle type's."""
    cdef int n = solution.instance.n_visits
    return &solution.instance.visits[id if id < n else n + solution.instance.n_types * is_unloading(solution, id)]


cdef void lay_labels(const rm_instance* instance, rm_node* node, const rm_visit* visit) noexcept nogil:
    cdef const rm_mode* mode
    cdef int label
    node.modes = visit.n_modes
    for label in range(max(visit.n_modes, 2)):
        mode = &instance.modes[visit.first_mode + min(label, visit.n_modes - 1)]
        node.labels[label] = rm_label(mode.entry, mode.exit, 0, 0)


cdef int32_t type_with_vehicle(LinkedSolution solution, int day, int32_t type) noexcept nogil:
    """This one if it has a vehicle left, and else the next that has."""
    while not has_vehicle(solution, day, type):
        type = (type + 1) % solution.instance.n_types
    return type


cdef void open_route(LinkedSolution solution, int32_t type) noexcept nogil:
    """Add an empty route. Undoing leaves it there."""
    cdef rm_node* node = node_at(solution, solution.first_depot + solution.count)
    node.previous = node.next = node.trip = solution.successors[node.id] = node.id
    node.route, node.step, solution.rooms[node.id] = solution.count, 0, room_of(0, &solution.instance.types[type])
    lay_labels(solution.instance, node, visit_of(solution.instance, solution.instance.first_type + type))
    solution.routes[solution.count] = empty_route(type)
    if solution.times is not None:  # undoing must not bring back the labels of an earlier route
        solution.times.labels[node.id].edition = solution.times.edition
        solution.times.lay_empty(solution.count, type)
        solution.times.labels[node.id].edition = 0
    solution.count += 1


cdef void find_spare(LinkedSolution solution) noexcept nogil:
    cdef int route
    for route in range(solution.count):
        if not size_of(solution, route):
            solution.spare = route
            return
    solution.spare = NOWHERE
    if solution.count < min(solution.most * solution.instance.n_days, solution.instance.most_stops):
        solution.spare = solution.count
        open_route(solution, 0)


cdef inline rm_node* link(LinkedSolution solution, int32_t id, int32_t after) noexcept nogil:
    cdef rm_node* node = saved(solution, id)
    cdef rm_node* before = saved(solution, after)
    node.previous, node.next, node.route, node.trip = after, before.next, before.route, before.trip
    saved(solution, before.next).previous = id
    before.next = id
    cdef Route* route = saved_route(solution, node.route)
    if id >= solution.instance.n_visits:  # an unloading, whose trip is empty so far
        node.trip, solution.rooms[id] = id, room_of(0, &solution.instance.types[route.type])
        splice_node(solution, route, node, 1)
        return node
    cdef const rm_visit* visit = &solution.instance.visits[id]
    if not route.segment.size:
        route.day, route.centre = visit.day, visit.task
        rm_check(may_open(solution, route.day) and has_vehicle(solution, route.day, route.type), "a vehicle is left")
        count_route(solution, route, 1)
    rm_check(route.day == visit.day, "a route keeps to one day")
    splice_node(solution, route, node, 1)
    if is_periodic(solution.instance):
        solution.servings[slot_of(solution.instance, visit)] = id
    return node


cdef inline void close_gap(LinkedSolution solution, Route* route, rm_node* before, rm_node* node) noexcept nogil:
    before.next, node.previous = node.id, before.id
    label_ahead(solution, rm_roads(solution.instance, route.type), route, before, node)
    label_behind(solution, rm_roads(solution.instance, route.type), before, node)


cdef inline void label_new(LinkedSolution solution, const Edit* edit, rm_node* before, rm_node* node) noexcept nogil:
    """Label a node that has just been linked, and its neighbours."""
    cdef rm_node* following = node_at(solution, node.next)
    cdef Route* route = &solution.routes[node.route]
    cdef const rm_instance* roads = rm_roads(solution.instance, route.type)
    rm_label_ahead(roads, before, node)
    add_drive(&route.segment, node.step)
    label_ahead(solution, roads, route, node, following)
    rm_label_behind(roads, node, following)
    label_behind(solution, roads, before, node)
    if solution.times is not None:
        solution.times.note_insertion(route, node)
    end_edit(solution, edit, route, before, following)


cdef inline void begin_edit(
    LinkedSolution solution, Edit* edit, const Route* route, const rm_node* before
) noexcept nogil:
    if solution.times is not None:
        edit.timing, edit.was_empty = timing_through(solution.times, before), not route.segment.size
        edit.cost, edit.duration = route.segment.cost, duration_of(route)


cdef inline void end_edit(
    LinkedSolution solution, const Edit* edit, Route* route, const rm_node* before, const rm_node* after
) noexcept nogil:
    """Estimate the extras of a rich route, whose nodes between these two have changed."""
    if solution.times is None:
        return
    if not route.segment.size:
        route.extra = empty_route(0).extra
        solution.times.lay_empty(before.route, route.type)
        return
    solution.times.relabel(route, edit.timing, before, after)
    cdef const rm_rich_type* vehicle = &solution.times.rich.types[route.type]
    cdef int64_t dearer = route.segment.cost - edit.cost, longer = duration_of(route) - edit.duration
    route.extra.cost += <int64_t>(
        vehicle.fixed * edit.was_empty + (distance_rate(vehicle) - 1) * dearer + vehicle.per_time * longer
    )
    route.extra.latency += solution.times.labels[after.id].weight * longer


cdef void schedule_route(LinkedSolution solution, int route) noexcept nogil:
    """Give a rich route its exact values, and labels that agree with them."""
    cdef Route* values = &solution.routes[route]
    cdef Timetable timetable
    if solution.modes_of(route, solution.scratch):
        solution.directions.choose_on_time(values.type, solution.scratch, values.segment.size, &timetable)
        settle(values, &timetable)
        solution.times.lay(route, values.type, solution.scratch, &timetable)


cdef void drop_unloading(LinkedSolution solution, rm_node* node) noexcept nogil:
    """One of the trips beside it is empty, so no load changes."""
    cdef rm_node* before = saved(solution, node.previous)
    cdef Route* route = saved_route(solution, node.route)
    cdef Edit edit
    begin_edit(solution, &edit, route, before)
    if solution.times is not None:
        solution.times.note_removal(route, node)
    if before.id >= solution.instance.n_visits:
        before.trip = node.trip
    splice_node(solution, route, node, -1)
    add_drive(&route.segment, -node.step)
    close_gap(solution, route, before, saved(solution, node.next))
    end_edit(solution, &edit, route, before, node_at(solution, node.next))
    node.route = NOWHERE
    if not route.segment.size:
        solution.spare = before.route
        count_route(solution, route, -1)


cdef inline void count_route(LinkedSolution solution, const Route* route, int change) noexcept nogil:
    solution.used[route.day] += change
    solution.used_of_type[route.day * solution.instance.n_types + route.type] += change


cdef inline void splice_node(LinkedSolution solution, Route* route, const rm_node* node, int sign) noexcept nogil:
    """Count a visit or an unloading into its route's values, or out of them."""
    cdef const rm_visit* visit = visit_at(solution, node.id)
    splice(&route.segment, visit_segment(visit), sign, saved_room(solution, node.trip))
    if solution.instance.apart and node.id < solution.instance.n_visits:
        route.scatter += sign * apart_from(solution.instance, route.centre)[visit.task]
    if has_districts(solution.instance) and node.id < solution.instance.n_visits:
        solution.border += sign * border_with(solution, visit, node.route)


cdef void lay_route(LinkedSolution solution, int route, const int32_t* modes, int size) noexcept nogil:
    """Fill an empty route."""
    cdef const rm_node* depot = node_at(solution, solution.first_depot + route)
    cdef int position
    for position in range(size):
        if is_site(solution.instance, modes[position]):
            link(solution, solution.next_unloading, depot.previous)
            solution.next_unloading += 1
        else:
            link(solution, solution.instance.modes[modes[position]].visit, depot.previous)
    label_route(solution, route)
    if solution.instance.apart:
        centre_route(solution.instance, &solution.routes[route], modes, solution.scratch)


cdef void label_route(LinkedSolution solution, int route) noexcept nogil:
    """Of a route whose values has no driving yet."""
    cdef rm_node* ahead = node_at(solution, solution.first_depot + route)
    cdef rm_node* behind = ahead
    cdef const rm_instance* roads = rm_roads(solution.instance, solution.routes[route].type)
    for _ in range(size_of(solution, route) + 1):
        rm_label_ahead(roads, ahead, node_at(solution, ahead.next))
        rm_label_behind(roads, node_at(solution, behind.previous), behind)
        ahead, behind = node_at(solution, ahead.next), node_at(solution, behind.previous)
        add_drive(&solution.routes[route].segment, ahead.step)
    if solution.times is not None:
        schedule_route(solution, route)


# Both end at the depot at the latest, because its labels are always 0.
cdef inline void label_ahead(
    LinkedSolution solution, const rm_instance* roads, Route* route, rm_node* before, rm_node* node
) noexcept nogil:
    cdef int64_t change = -node.step
    while rm_label_ahead(roads, before, node):
        change += node.step
        before, node = node, saved(solution, node.next)
        change -= node.step
    add_drive(&route.segment, change + node.step)


cdef inline void label_behind(
    LinkedSolution solution, const rm_instance* roads, rm_node* node, rm_node* after
) noexcept nogil:
    while rm_label_behind(roads, node, after):
        node, after = saved(solution, node.previous), node


cdef inline rm_node* saved(LinkedSolution solution, int32_t id) noexcept nogil:
    """A node that may now be changed."""
    cdef rm_node* node = node_at(solution, id)
    if node.edition != solution.edition:
        copy_node(rm_node_at(solution.saved_nodes, solution.n_saved_nodes), node, solution.nodes.shift)
        solution.n_saved_nodes += 1
        node.edition = solution.edition
    return node


cdef inline Route* saved_route(LinkedSolution solution, int route) noexcept nogil:
    if not has_changed(solution, route):
        solution.saved_routes[solution.n_saved_routes] = SavedRoute(solution.routes[route], route)
        solution.n_saved_routes += 1
        solution.route_editions[route] = solution.edition
    return &solution.routes[route]


cdef inline int64_t* saved_room(LinkedSolution solution, int32_t trip) noexcept nogil:
    if solution.room_editions[trip] != solution.edition:
        solution.saved_rooms[solution.n_saved_rooms] = SavedRoom(solution.rooms[trip], trip)
        solution.n_saved_rooms += 1
        solution.room_editions[trip] = solution.edition
    return &solution.rooms[trip]


cdef inline void copy_node(rm_node* target, const rm_node* source, int shift) noexcept nogil:
    if shift == SMALLEST_SHIFT:
        memcpy(target, source, 1 << SMALLEST_SHIFT)  # a constant size compiles to a few vector moves
    else:
        memcpy(target, source, sizeof(rm_node) + source.modes * sizeof(rm_label))


cdef inline void patch(LinkedSolution solution, int32_t* successors) noexcept nogil:
    cdef int32_t index, id
    for index in range(solution.n_saved_nodes):
        id = rm_node_at(solution.saved_nodes, index).id
        successors[id] = node_at(solution, id).next


cdef inline void forget(LinkedSolution solution) noexcept nogil:
    solution.edition += 1
    solution.n_saved_nodes = solution.n_saved_routes = solution.n_saved_rooms = 0
    solution.saved_spare, solution.saved_unloading = solution.spare, solution.next_unloading
    solution.saved_missed, solution.saved_border = solution.missed, solution.border
