/* Each function of routingmo.h hands its arguments to the one of the same name in routingmo.embedding.calls. */
#include "interpreter.h"

/* In a format, K is a handle or an address, L a count or an index, and y a text. */
#define K(pointer) ((unsigned long long)(uintptr_t)(pointer))
#define L(number) ((long long)(number))
#define FORWARD(format, ...) return rm_call(1, __func__ + sizeof "routingmo", "(" format ")", __VA_ARGS__)

const char *routingmo_version(void) { return RM_VERSION; }

static void release(const void *handle) {
    if (handle)
        rm_call(0, "release", "(K)", K(handle));
}

void routingmo_options_free(routingmo_options *options) { release(options); }
void routingmo_builder_free(routingmo_builder *builder) { release(builder); }
void routingmo_problem_free(routingmo_problem *problem) { release(problem); }
void routingmo_front_free(routingmo_front *front) { release(front); }

routingmo_status routingmo_options_new(routingmo_options **options) { FORWARD("K", K(options)); }

routingmo_status routingmo_options_set(routingmo_options *options, const char *name, const char *value) {
    FORWARD("Kyy", K(options), name, value);
}

routingmo_status routingmo_options_set_number(routingmo_options *options, const char *name, double value) {
    FORWARD("Kyd", K(options), name, value);
}

routingmo_status routingmo_problem_read(const char *path, const routingmo_options *options, routingmo_problem **problem) {
    FORWARD("yKK", path, K(options), K(problem));
}

routingmo_status routingmo_builder_new(routingmo_builder **builder) { FORWARD("K", K(builder)); }

routingmo_status routingmo_builder_add_links(routingmo_builder *builder, int64_t count, const int64_t *tails,
                                             const int64_t *heads, const double *costs, const uint8_t *two_way) {
    FORWARD("KLKKKK", K(builder), L(count), K(tails), K(heads), K(costs), K(two_way));
}

routingmo_status routingmo_builder_add_turns(routingmo_builder *builder, int64_t count, const int64_t *arrive_by,
                                             const int64_t *nodes, const int64_t *leave_by, const double *costs) {
    FORWARD("KLKKKK", K(builder), L(count), K(arrive_by), K(nodes), K(leave_by), K(costs));
}

routingmo_status routingmo_builder_serve_links(routingmo_builder *builder, int64_t count, const int64_t *links,
                                               const double *demands, const double *service_costs,
                                               const double *service_times) {
    FORWARD("KLKKKK", K(builder), L(count), K(links), K(demands), K(service_costs), K(service_times));
}

routingmo_status routingmo_builder_serve_nodes(routingmo_builder *builder, int64_t count, const int64_t *nodes,
                                               const double *demands, const double *service_costs,
                                               const double *service_times) {
    FORWARD("KLKKKK", K(builder), L(count), K(nodes), K(demands), K(service_costs), K(service_times));
}

routingmo_status routingmo_builder_set_task_numbers(routingmo_builder *builder, const char *name, int64_t count,
                                                    const int64_t *tasks, const double *values) {
    FORWARD("KyLKK", K(builder), name, L(count), K(tasks), K(values));
}

routingmo_status routingmo_builder_add_windows(routingmo_builder *builder, int64_t count, const int64_t *tasks,
                                               const double *starts, const double *ends) {
    FORWARD("KLKKK", K(builder), L(count), K(tasks), K(starts), K(ends));
}

routingmo_status routingmo_builder_add_not_between(routingmo_builder *builder, int64_t count, const int64_t *tasks,
                                                   const double *starts, const double *ends) {
    FORWARD("KLKKK", K(builder), L(count), K(tasks), K(starts), K(ends));
}

routingmo_status routingmo_builder_set_link_numbers(routingmo_builder *builder, const char *name, int64_t count,
                                                    const int64_t *links, const double *values) {
    FORWARD("KyLKK", K(builder), name, L(count), K(links), K(values));
}

routingmo_status routingmo_builder_allow_tasks(routingmo_builder *builder, const char *vehicle, int64_t count,
                                               const int64_t *tasks) {
    FORWARD("KyLK", K(builder), vehicle, L(count), K(tasks));
}

routingmo_status routingmo_builder_allow_links(routingmo_builder *builder, const char *vehicle, int64_t count,
                                               const int64_t *links) {
    FORWARD("KyLK", K(builder), vehicle, L(count), K(links));
}

routingmo_status routingmo_problem_build(const routingmo_builder *builder, const routingmo_options *options,
                                         routingmo_problem **problem) {
    FORWARD("KKK", K(builder), K(options), K(problem));
}

routingmo_status routingmo_problem_node_name(const routingmo_problem *problem, int64_t node, char *name, int64_t room,
                                             int64_t *count) {
    FORWARD("KLKLK", K(problem), L(node), K(name), L(room), K(count));
}

routingmo_status routingmo_solve(const routingmo_problem *problem, const routingmo_options *options,
                                 routingmo_callback callback, void *user_data, routingmo_front **front) {
    FORWARD("KKKKK", K(problem), K(options), K(callback), K(user_data), K(front));
}

routingmo_status routingmo_front_size(const routingmo_front *front, int64_t *plans, int64_t *objectives) {
    FORWARD("KKK", K(front), K(plans), K(objectives));
}

routingmo_status routingmo_front_objective(const routingmo_front *front, int64_t objective, char *name, int64_t room,
                                           int64_t *count) {
    FORWARD("KLKLK", K(front), L(objective), K(name), L(room), K(count));
}

routingmo_status routingmo_front_pick(const routingmo_front *front, const char *choice, int64_t *plan) {
    FORWARD("KyK", K(front), choice, K(plan));
}

routingmo_status routingmo_front_values(const routingmo_front *front, int64_t plan, double *values, int64_t room,
                                        int64_t *count) {
    FORWARD("KLKLK", K(front), L(plan), K(values), L(room), K(count));
}

routingmo_status routingmo_front_routes(const routingmo_front *front, int64_t plan, routingmo_route *routes,
                                        int64_t room, int64_t *count) {
    FORWARD("KLKLK", K(front), L(plan), K(routes), L(room), K(count));
}

routingmo_status routingmo_front_steps(const routingmo_front *front, int64_t plan, int64_t route, routingmo_step *steps,
                                       int64_t room, int64_t *count) {
    FORWARD("KLLKLK", K(front), L(plan), L(route), K(steps), L(room), K(count));
}

routingmo_status routingmo_front_vehicle(const routingmo_front *front, int64_t plan, int64_t route, char *name,
                                         int64_t room, int64_t *count) {
    FORWARD("KLLKLK", K(front), L(plan), L(route), K(name), L(room), K(count));
}

routingmo_status routingmo_front_timetable(const routingmo_front *front, int64_t plan, int64_t route,
                                           routingmo_event *events, int64_t room, int64_t *count) {
    FORWARD("KLLKLK", K(front), L(plan), L(route), K(events), L(room), K(count));
}

routingmo_status routingmo_front_unserved(const routingmo_front *front, int64_t plan, int64_t *tasks, int64_t room,
                                          int64_t *count) {
    FORWARD("KLKLK", K(front), L(plan), K(tasks), L(room), K(count));
}

routingmo_status routingmo_front_save(const routingmo_front *front, const char *path) { FORWARD("Ky", K(front), path); }

routingmo_status routingmo_bound(const routingmo_problem *problem, const routingmo_options *options,
                                 routingmo_bounds *bounds) {
    FORWARD("KKK", K(problem), K(options), K(bounds));
}

routingmo_status routingmo_front_bounds(const routingmo_front *front, routingmo_bounds *bounds, int64_t room,
                                        int64_t *count) {
    FORWARD("KKLK", K(front), K(bounds), L(room), K(count));
}
