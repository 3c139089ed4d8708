"""The clock's labels on a linked route, which make its rich values follow its edits."""

cimport cython

from routingmo._kernels.core.instance cimport rm_between, rm_visit, visit_of
from routingmo._kernels.core.rich cimport rm_rich_type, rm_service, rm_terms
from routingmo._kernels.route.scheduler cimport window_at
from routingmo._kernels.route.timing cimport finish_of

cdef enum:
    # An edit changes the labels of its whole route. In a long one, only every few edits are followed that far.
    SHORT_ROUTE = 80  # stops
    STOPS_AN_EDIT = 16


@cython.final
cdef class TimeLabels:
    def __init__(self, int n_nodes, int32_t first_depot):
        """The owner sets the instance and the nodes."""
        self.memory, self.first_depot, self.edition = Memory(), first_depot, 1
        self.labels = <TimeLabel*>self.memory.take(n_nodes, sizeof(TimeLabel))
        self.saved_labels = <TimeLabel*>self.memory.take(n_nodes, sizeof(TimeLabel))
        self.edits = <int32_t*>self.memory.take(n_nodes - first_depot, sizeof(int32_t))
        for id in range(n_nodes):
            self.labels[id].id = id

    cdef void lay(self, int route, int32_t type, const int32_t* modes, const Timetable* timetable) noexcept nogil:
        """Label a route with the directions, windows and breaks of its timetable."""
        cdef const rm_rich_type* vehicle = &self.rich.types[type]
        cdef const rm_node* depot = rm_node_at(self.nodes, self.first_depot + route)
        cdef const rm_node* node = depot
        cdef int32_t mode, before = self.instance.first_type + type
        cdef int64_t drive, time = timetable.departure
        cdef int position = 0, taken = 0
        cdef TimeLabel* label
        saved(self, depot.id).window = window_at(self.rich, &vehicle.services[before], time)[0]
        while True:
            node = rm_node_at(self.nodes, node.next)
            mode, label = self.instance.first_type + type if node == depot else modes[position], saved(self, node.id)
            drive = rm_between(vehicle.roads, before, mode)
            while taken < timetable.n_breaks and (timetable.breaks[taken] == position or node == depot):
                drive, taken = drive + vehicle.breaks[taken].duration, taken + 1
            label.offset = drive - node.step
            if node == depot:
                break
            describe(self, label, &vehicle.services[mode], visit_of(self.instance, mode), time + drive)
            time, before, position = max(time + drive, label.window.open) + label.duration, mode, position + 1
        label.behind = return_timing(self, type, time + drive)
        label_all(self, depot)

    cdef void lay_empty(self, int route, int32_t type) noexcept nogil:
        """Its windows reach from the first opening to the last closing."""
        cdef TimeLabel* label = saved(self, self.first_depot + route)
        cdef const rm_service* service = &self.rich.types[type].services[self.instance.first_type + type]
        label.window = rm_window(
            self.rich.windows[service.first_window].open,
            self.rich.windows[service.first_window + service.n_windows - 1].close,
        )
        label.ahead, label.behind = own_timing(label), return_timing(self, type, label.window.close)
        label.offset = label.load = label.release = label.later_release = label.weight = 0

    cdef void note_removal(self, Route* route, const rm_node* node) noexcept nogil:
        """Before a node is unlinked."""
        saved(self, node.next).offset += self.labels[node.id].offset
        if node.id < self.instance.n_visits:
            count_visit(self, route, node, -1)

    cdef void note_insertion(self, Route* route, const rm_node* node) noexcept nogil:
        """After a node has been linked and has its step."""
        cdef const rm_instance* instance = self.instance
        cdef bint is_visit = node.id < instance.n_visits
        cdef int32_t mode = instance.visits[node.id].first_mode if is_visit else instance.first_site
        cdef int side = 0
        while node.labels[side].ahead:
            side += 1
        cdef TimeLabel* label = saved(self, node.id)
        cdef int64_t arrival = finish_of(self.labels[node.previous].ahead) + node.step
        describe(self, label, &self.rich.types[route.type].services[mode + side], visit_of(instance, mode), arrival)
        label.offset, label.ahead = 0, followed_by(self.labels[node.previous].ahead, node.step, own_timing(label))
        if is_visit:
            count_visit(self, route, node, 1)

    cdef void relabel(self, Route* route, Timing old, const rm_node* before, const rm_node* after) noexcept nogil:
        """After the nodes between these two have changed. `old` is what timing_through(before) was."""
        cdef const rm_node* depot = rm_node_at(self.nodes, self.first_depot + before.route)
        self.edits[before.route] += 1
        if route.segment.size > SHORT_ROUTE and self.edits[before.route] * STOPS_AN_EDIT < route.segment.size:
            label_behind(self, after, before)
            label_ahead(self, before, after)
        elif self.edits[before.route] > 1 or self.instance.width > 1 or self.rich.has_releases:
            label_all(self, depot)
        else:
            label_behind(self, after, depot)
            label_ahead(self, before, depot)
            self.edits[before.route] = 0
        cdef Timing new = timing_through(self, before)
        route.extra.duration += new.waiting - old.waiting
        route.extra.warp += new.warp - old.warp

    cdef Timing ahead_if_released(self, const rm_node* node, int64_t release) noexcept nogil:
        """From the depot through a node, if its trip had this release."""
        if node.id >= self.instance.n_visits:
            return arrival_at(self, node, release)
        cdef Timing trip = own_timing(&self.labels[node.id])
        while node.previous < self.instance.n_visits:
            trip = followed_by(own_timing(&self.labels[node.previous]), drive_to(self, node), trip)
            node = rm_node_at(self.nodes, node.previous)
        return followed_by(arrival_at(self, rm_node_at(self.nodes, node.previous), release), drive_to(self, node), trip)

    cdef void commit(self) noexcept nogil:
        self.edition, self.n_saved = self.edition + 1, 0

    cdef void undo(self) noexcept nogil:
        cdef int index
        for index in range(self.n_saved):
            self.labels[self.saved_labels[index].id] = self.saved_labels[index]
        self.commit()


cdef inline TimeLabel* saved(TimeLabels self, int32_t id) noexcept nogil:
    """A label that may now be changed."""
    cdef TimeLabel* label = &self.labels[id]
    if label.edition != self.edition:
        self.saved_labels[self.n_saved], self.n_saved = label[0], self.n_saved + 1
        label.edition = self.edition
    return label


cdef inline void describe(
    TimeLabels self, TimeLabel* label, const rm_service* service, const rm_visit* visit, int64_t arrival
) noexcept nogil:
    label.window, label.duration = window_at(self.rich, service, arrival)[0], service.cost + visit.time


cdef inline Timing return_timing(TimeLabels self, int32_t type, int64_t arrival) noexcept nogil:
    cdef int32_t mode = self.instance.first_type + self.instance.n_types + type
    return stop_timing(window_at(self.rich, &self.rich.types[type].services[mode], arrival), 0)


cdef inline void count_visit(TimeLabels self, Route* route, const rm_node* node, int sign) noexcept nogil:
    """What a visit adds to its route's extras, apart from its effect on the other stops."""
    cdef const rm_visit* visit = &self.instance.visits[node.id]
    cdef const TimeLabel* label = &self.labels[node.id]
    cdef int64_t weight = self.rich.tasks[visit.task].weight
    route.extra.duration += sign * (label.duration - visit.cost - visit.time)
    route.extra.warp += sign * self.rich.misfit * (not self.rich.types[route.type].allowed[visit.task])
    route.extra.latency += sign * weight * (finish_of(label.ahead) - self.rich.day_start)
    route.extra.weight += sign * weight


cdef void label_all(TimeLabels self, const rm_node* depot) noexcept nogil:
    label_behind(self, depot, depot)
    cdef TimeLabel* label = saved(self, depot.id)
    label.later_release = self.labels[depot.next].later_release if depot.next < self.instance.n_visits else 0
    label.ahead = departure_at(label.window, label.later_release)
    label_ahead(self, depot, depot)
    self.edits[depot.route] = 0


cdef inline void label_behind(TimeLabels self, const rm_node* after, const rm_node* end) noexcept nogil:
    """The nodes from `after` back to `end`, both excluded."""
    cdef int32_t n_visits = self.instance.n_visits
    cdef const TimeLabel* next = &self.labels[after.id]
    cdef const rm_terms* terms
    cdef TimeLabel* label
    cdef Timing own
    while after.previous != end.id:
        label = saved(self, after.previous)
        own, label.weight = own_timing(label), next.weight
        label.later_release = next.later_release if after.id < n_visits else 0
        if label.id < n_visits:
            terms = &self.rich.tasks[self.instance.visits[label.id].task]
            label.weight, label.later_release = label.weight + terms.weight, max(label.later_release, terms.release)
        else:
            own = held_until(own, label.later_release)
        label.behind = followed_by(own, after.step + next.offset, next.behind)
        after, next = rm_node_at(self.nodes, label.id), label


cdef inline void label_ahead(TimeLabels self, const rm_node* before, const rm_node* end) noexcept nogil:
    """The nodes from `before` on to `end`, both excluded."""
    cdef const TimeLabel* last = &self.labels[before.id]
    cdef const rm_visit* visit
    cdef TimeLabel* label
    while before.next != end.id:
        before = rm_node_at(self.nodes, before.next)
        label = saved(self, before.id)
        label.ahead = followed_by(last.ahead, before.step + label.offset, own_timing(label))
        if label.id < self.instance.n_visits:
            visit = &self.instance.visits[label.id]
            label.load, label.release = last.load + visit.demand, max(last.release, self.rich.tasks[visit.task].release)
        else:
            label.ahead, label.load, label.release = held_until(label.ahead, label.later_release), 0, 0
        last = label
