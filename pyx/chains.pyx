"""Routes as linked lists with an undo journal. The labels on their nodes are explained in labels.h."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memset

from routingmo._kernels.instance cimport END, rm_check, rm_mode, rm_task, route_size, slot_of, task_of

cdef enum:
    SMALLEST_SHIFT = 6


@cython.final
cdef class Chains:
    def __init__(self, Instance instance):
        cdef int n = instance.c.n_tasks, shift = SMALLEST_SHIFT
        while <size_t>1 << shift < sizeof(rm_node) + instance.c.width * sizeof(rm_lane):
            shift += 1
        self.memory, self.owner, self.instance = Memory(), instance, &instance.c
        self.directions = Directions(instance)
        self.nodes = rm_nodes(<char*>self.memory.take(2 * n + 1, 1 << shift), shift)
        self.saved_nodes = rm_nodes(<char*>self.memory.take(2 * n, 1 << shift), shift)
        self.routes = <Summary*>self.memory.take(n + 1, sizeof(Summary)) + 1
        (self.routes + NOWHERE).load = INT64_MAX // 2
        self.saved_routes = <SavedRoute*>self.memory.take(n, sizeof(SavedRoute))
        self.route_editions = <uint64_t*>self.memory.take(n, sizeof(uint64_t))
        self.absent = <int32_t*>self.memory.take(n, sizeof(int32_t))
        self.successors = <int32_t*>self.memory.take(2 * n + 1, sizeof(int32_t))
        self.scratch = <int32_t*>self.memory.take(2 * n + 1, sizeof(int32_t))
        self.servings = <int32_t*>self.memory.take(instance.c.n_days * instance.c.n_owners, sizeof(int32_t))
        for slot in range(instance.c.n_days * instance.c.n_owners):
            self.servings[slot] = 2 * n
        for id in range(2 * n + 1):
            lay_lanes(self.instance, node_at(self, id), id)

    cdef void read(self, const int32_t* plan, int most_routes) noexcept nogil:
        """The tasks of a day's routes beyond `most_routes` are left absent."""
        cdef int32_t task
        cdef int position, size
        self.count, self.most, self.n_absent = 0, most_routes, 0
        memset(self.used, 0, sizeof(self.used))
        for task in range(self.instance.n_tasks if is_periodic(self.instance) else 0):
            node_at(self, task).route = NOWHERE
        self.commit()
        while plan[0] != END:
            size = route_size(self.instance, plan)
            if may_open(self, task_of(self.instance, plan[1]).day):
                lay_route(self, open_route(self), plan + 1, size)
            else:
                for position in range(size):
                    set_aside(self, node_at(self, self.instance.modes[plan[position + 1]].task))
            plan += size + 1
        find_spare(self)
        self.commit()

    cdef void snapshot(self, int32_t* successors) noexcept nogil:
        """The plan as it is now, in n_tasks + n_visits + 1 numbers. Copying a block is far quicker than a walk."""
        cdef int size = self.instance.n_tasks + self.count
        memcpy(successors, self.successors, size * sizeof(int32_t))
        patch(self, successors)
        successors[size] = END

    cdef void expand(self, const int32_t* successors, int32_t* plan) noexcept nogil:
        """From a snapshot to a plan."""
        cdef int32_t depot = self.instance.n_tasks, id
        cdef int32_t* start = plan
        while successors[depot] != END:
            id = successors[depot]
            if id != depot:
                plan[0] = self.instance.depot
                plan += 1
            while id != depot:
                plan[0] = self.instance.tasks[id].first_mode
                plan, id = plan + 1, successors[id]
            depot += 1
        plan[0] = END
        self.directions.choose_in_plan(start)

    cdef void write(self, int32_t* plan) noexcept nogil:
        self.snapshot(self.scratch)
        self.expand(self.scratch, plan)

    cdef int modes_of(self, int route, int32_t* modes) noexcept nogil:
        """Write the first mode of each task of a route, and count them."""
        cdef int position, size = self.routes[route].size
        cdef int32_t id = self.instance.n_tasks + route
        for position in range(size):
            id = node_at(self, id).next
            modes[position] = self.instance.tasks[id].first_mode
        return size

    cdef void reorder(self, int route, const int32_t* modes) noexcept nogil:
        """Give a route its own tasks in another order."""
        cdef int size = self.routes[route].size
        cdef rm_node* depot = saved(self, self.instance.n_tasks + route)
        self.used[self.routes[route].day] -= 1
        saved_route(self, route)[0] = Summary(0, 0, 0, 0, 0)
        depot.previous = depot.next = depot.id
        lay_route(self, depot.id, modes, size)

    cdef void cut(self, int32_t first, int size) noexcept nogil:
        """Take out this many tasks in a row."""
        cdef rm_node* node = saved(self, first)
        cdef rm_node* before = saved(self, node.previous)
        cdef Summary* route = saved_route(self, node.route)
        for _ in range(size):
            rm_check(node.id < self.instance.n_tasks, "a cut stays within its route")
            count_task(route, &self.instance.tasks[node.id], -1)
            add_drive(route, -node.step)
            set_aside(self, node)
            node = saved(self, node.next)
        before.next, node.previous = node.id, before.id
        label_ahead(self, route, before, node)
        label_behind(self, before, node)
        if not route.size:
            self.spare = node.route
            self.used[route.day] -= 1

    cdef void insert(self, int32_t task, int32_t after) noexcept nogil:
        """The caller takes the task off the list of the absent."""
        cdef rm_node* node = link(self, task, after)
        cdef rm_node* before = node_at(self, after)
        cdef rm_node* following = node_at(self, node.next)
        cdef Summary* route = &self.routes[node.route]
        rm_label_ahead(self.instance, before, node)
        add_drive(route, node.step)
        label_ahead(self, route, node, following)
        rm_label_behind(self.instance, node, following)
        label_behind(self, before, node)
        if node.route == self.spare:
            find_spare(self)

    cdef void commit(self) noexcept nogil:
        patch(self, self.successors)
        forget(self)

    cdef void undo(self) noexcept nogil:
        cdef rm_node* old
        cdef Summary* route
        cdef int index
        for index in range(self.n_saved_nodes):
            old = rm_node_at(self.saved_nodes, index)
            copy_node(node_at(self, old.id), old, self.nodes.shift)
            if is_periodic(self.instance) and old.id < self.instance.n_tasks and old.route != NOWHERE:
                self.servings[slot_of(self.instance, &self.instance.tasks[old.id])] = old.id
        for index in range(self.n_saved_routes):
            route = &self.routes[self.saved_routes[index].index]
            self.used[route.day] -= route.size > 0
            route[0] = self.saved_routes[index].summary
            self.used[route.day] += route.size > 0
        self.spare, self.n_absent = self.saved_spare, 0
        forget(self)

    def edit(self, const int32_t[::1] plan, cuts, insertions, bint undo):
        """Cut (task, size) strings and make (task, after) insertions.

        Returns the predicted change in driving of each insertion, each route's cost and the plan.
        """
        cdef int32_t task, after, change
        predicted = []
        self.read(&plan[0], self.instance.n_owners)
        for task, size in cuts:
            self.cut(task, size)
        for task, after in insertions:
            rm_price_gaps(self.instance, self.nodes, node_at(self, task), &after, 1, &change)
            predicted.append(change)
            self.insert(task, after)
        if undo:
            self.undo()
        result = self.owner.blank_plans(1)[0]
        cdef int32_t[::1] edited = result
        self.write(&edited[0])
        costs = [self.routes[route].cost for route in range(self.count) if self.routes[route].size]
        return predicted, costs, result


cdef void lay_lanes(const rm_instance* instance, rm_node* node, int32_t id) noexcept nogil:
    cdef const rm_task* task = &instance.tasks[min(id, instance.n_tasks)]
    cdef const rm_mode* mode
    cdef int lane
    node.id, node.modes, node.route = id, task.modes, NOWHERE
    for lane in range(max(task.modes, 2)):
        mode = &instance.modes[task.first_mode + min(lane, task.modes - 1)]
        node.lanes[lane] = rm_lane(mode.entry, mode.exit, 0, 0)


cdef int32_t open_route(Chains chains) noexcept nogil:
    """Add an empty route, and return its depot. Undoing leaves it there."""
    cdef rm_node* depot = node_at(chains, chains.instance.n_tasks + chains.count)
    depot.previous = depot.next = chains.successors[depot.id] = depot.id
    depot.route, depot.step = chains.count, 0
    chains.routes[chains.count] = Summary(0, 0, 0, 0, 0)
    chains.count += 1
    return depot.id


cdef void find_spare(Chains chains) noexcept nogil:
    cdef int route
    for route in range(chains.count):
        if not chains.routes[route].size:
            chains.spare = route
            return
    cdef bint is_room = chains.count < min(chains.most * chains.instance.n_days, chains.instance.n_visits)
    chains.spare = open_route(chains) - chains.instance.n_tasks if is_room else NOWHERE


cdef inline rm_node* link(Chains chains, int32_t task, int32_t after) noexcept nogil:
    cdef rm_node* node = saved(chains, task)
    cdef rm_node* before = saved(chains, after)
    node.previous, node.next, node.route = after, before.next, before.route
    saved(chains, before.next).previous = task
    before.next = task
    cdef Summary* route = saved_route(chains, node.route)
    if not route.size:
        route.day = chains.instance.tasks[task].day
        chains.used[route.day] += 1
    rm_check(route.day == chains.instance.tasks[task].day, "a route keeps to one day")
    rm_check(chains.used[route.day] <= chains.most, "a day keeps to the fleet")
    count_task(route, &chains.instance.tasks[task], 1)
    if is_periodic(chains.instance):
        chains.servings[slot_of(chains.instance, &chains.instance.tasks[task])] = task
    return node


cdef inline void set_aside(Chains chains, rm_node* node) noexcept nogil:
    node.route = NOWHERE
    chains.absent[chains.n_absent] = node.id
    chains.n_absent += 1


cdef inline void count_task(Summary* route, const rm_task* task, int sign) noexcept nogil:
    route.cost += sign * task.cost
    route.duration += sign * (task.cost + task.time)
    route.load += sign * task.demand
    route.size += sign


cdef inline void add_drive(Summary* route, int64_t change) noexcept nogil:
    route.cost += change
    route.duration += change


cdef void lay_route(Chains chains, int32_t depot, const int32_t* modes, int size) noexcept nogil:
    """Fill an empty route."""
    cdef rm_node* ahead = node_at(chains, depot)
    cdef rm_node* behind = ahead
    cdef int position, route = ahead.route
    for position in range(size):
        link(chains, chains.instance.modes[modes[position]].task, ahead.previous)
    for _ in range(size + 1):
        rm_label_ahead(chains.instance, ahead, node_at(chains, ahead.next))
        rm_label_behind(chains.instance, node_at(chains, behind.previous), behind)
        ahead, behind = node_at(chains, ahead.next), node_at(chains, behind.previous)
        add_drive(&chains.routes[route], ahead.step)


# Both end at the depot at the latest, because its labels are always 0.
cdef inline void label_ahead(Chains chains, Summary* route, rm_node* before, rm_node* node) noexcept nogil:
    cdef int64_t change = -node.step
    while rm_label_ahead(chains.instance, before, node):
        change += node.step
        before, node = node, saved(chains, node.next)
        change -= node.step
    add_drive(route, change + node.step)


cdef inline void label_behind(Chains chains, rm_node* node, rm_node* after) noexcept nogil:
    while rm_label_behind(chains.instance, node, after):
        node, after = saved(chains, node.previous), node


cdef inline rm_node* saved(Chains chains, int32_t id) noexcept nogil:
    """A node that may now be changed."""
    cdef rm_node* node = node_at(chains, id)
    if node.edition != chains.edition:
        copy_node(rm_node_at(chains.saved_nodes, chains.n_saved_nodes), node, chains.nodes.shift)
        chains.n_saved_nodes += 1
        node.edition = chains.edition
    return node


cdef inline Summary* saved_route(Chains chains, int route) noexcept nogil:
    if not has_changed(chains, route):
        chains.saved_routes[chains.n_saved_routes] = SavedRoute(chains.routes[route], route)
        chains.n_saved_routes += 1
        chains.route_editions[route] = chains.edition
    return &chains.routes[route]


cdef inline void copy_node(rm_node* target, const rm_node* source, int shift) noexcept nogil:
    if shift == SMALLEST_SHIFT:
        memcpy(target, source, 1 << SMALLEST_SHIFT)  # a constant size compiles to a few vector moves
    else:
        memcpy(target, source, sizeof(rm_node) + source.modes * sizeof(rm_lane))


cdef inline void patch(Chains chains, int32_t* successors) noexcept nogil:
    cdef int32_t index, id
    for index in range(chains.n_saved_nodes):
        id = rm_node_at(chains.saved_nodes, index).id
        successors[id] = node_at(chains, id).next


cdef inline void forget(Chains chains) noexcept nogil:
    chains.edition += 1
    chains.n_saved_nodes = chains.n_saved_routes = 0
    chains.saved_spare = chains.spare
