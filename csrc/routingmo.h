/* routingmo from C. Compile and link with `routingmo config --cflags --libs`; docs/c.md is the manual.
 *
 * The library starts CPython on first use, or joins the one that is running, and never finalises it.
 * No call exits, prints or changes a signal handler. Any thread may call any function, and threads may share a
 * problem or a front. A builder or a set of options must not be changed by one thread while another uses it.
 *
 * Text is UTF-8. Indices count from 0; tasks and days count from 1, as they do in files and messages.
 * A function that fills a buffer takes the `room` in it, in items, and sets `*count` to the items that it has, unless
 * `count` is NULL. If they do not fit, it writes none and returns ROUTINGMO_SHORT_BUFFER. A NULL buffer with no room
 * only asks for the count. The count of a text includes its final zero.
 */
#ifndef ROUTINGMO_H
#define ROUTINGMO_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef int32_t routingmo_status;
enum {
    ROUTINGMO_OK = 0,
    ROUTINGMO_BAD_ARGUMENT = 1, /* a null, freed or wrong handle; a null array; an index out of range */
    ROUTINGMO_BAD_INPUT = 2,    /* a file, a problem or an option is wrong */
    ROUTINGMO_INFEASIBLE = 3,   /* there is no feasible plan, or none was found */
    ROUTINGMO_SHORT_BUFFER = 4,
    ROUTINGMO_NO_MEMORY = 5,
    ROUTINGMO_NO_PYTHON = 6, /* it could not be started, or could not load the package */
    ROUTINGMO_FAILED = 7     /* anything else */
};

typedef struct routingmo_options routingmo_options;
typedef struct routingmo_builder routingmo_builder;
typedef struct routingmo_problem routingmo_problem;
typedef struct routingmo_front routingmo_front;

/* Such as "0.1.0". It does not start Python. */
const char *routingmo_version(void);

/* Why this thread's last call failed, and what it had to warn of, a line each. "" if there is nothing to say.
 * Both last until the thread's next call that returns a status. */
const char *routingmo_last_error(void);
const char *routingmo_last_warnings(void);

/* Each takes NULL too, and leaves the last error as it is. A front may outlive its problem. */
void routingmo_options_free(routingmo_options *options);
void routingmo_builder_free(routingmo_builder *builder);
void routingmo_problem_free(routingmo_problem *problem);
void routingmo_front_free(routingmo_front *front);

/* Options are the flags of `routingmo solve` without their dashes: ("shift", "7h30m"), ("open-routes", "true").
 * A flag that may be repeated, such as "depot", adds a value each time; others take the last. */
routingmo_status routingmo_options_new(routingmo_options **options);
routingmo_status routingmo_options_set(routingmo_options *options, const char *name, const char *value);
routingmo_status routingmo_options_set_number(routingmo_options *options, const char *name, double value);

/* From a file of any format. `options` hold limits and map options, and may be NULL. */
routingmo_status routingmo_problem_read(const char *path, const routingmo_options *options, routingmo_problem **problem);

/* From arrays of `count` items. Links are indexed, and tasks numbered, in the order in which they are added.
 * A call that fails adds nothing. */
routingmo_status routingmo_builder_new(routingmo_builder **builder);
/* Without `two_way`, all links are. */
routingmo_status routingmo_builder_add_links(routingmo_builder *builder, int64_t count, const int64_t *tails,
                                             const int64_t *heads, const double *costs, const uint8_t *two_way);
/* From one link to another at a node. A cost of INFINITY bans a turn; without `costs`, all these are banned. */
routingmo_status routingmo_builder_add_turns(routingmo_builder *builder, int64_t count, const int64_t *arrive_by,
                                             const int64_t *nodes, const int64_t *leave_by, const double *costs);
/* Demands and service times default to 0; service costs to the cost of the link, or 0 at a node. */
routingmo_status routingmo_builder_serve_links(routingmo_builder *builder, int64_t count, const int64_t *links,
                                               const double *demands, const double *service_costs,
                                               const double *service_times);
routingmo_status routingmo_builder_serve_nodes(routingmo_builder *builder, int64_t count, const int64_t *nodes,
                                               const double *demands, const double *service_costs,
                                               const double *service_times);

/* Vehicle types, the start of the day and opening hours are the options "vehicle", "starts-at" and "opening-hours".
 * The calls below say more of tasks and links that have been added; docs/fleets.md explains each term.
 * `name` is "deadline", "release", "priority", "value" or "passes". */
routingmo_status routingmo_builder_set_task_numbers(routingmo_builder *builder, const char *name, int64_t count,
                                                    const int64_t *tasks, const double *values);
/* A window in which a task's service may start. A task may stand several times, and an end may be INFINITY. */
routingmo_status routingmo_builder_add_windows(routingmo_builder *builder, int64_t count, const int64_t *tasks,
                                               const double *starts, const double *ends);
/* The same, for hours that no part of its service may fall in. */
routingmo_status routingmo_builder_add_not_between(routingmo_builder *builder, int64_t count, const int64_t *tasks,
                                                   const double *starts, const double *ends);
/* `name` is "length", which defaults to the cost, or "max-height", "max-width", "max-length" or "max-weight". */
routingmo_status routingmo_builder_set_link_numbers(routingmo_builder *builder, const char *name, int64_t count,
                                                    const int64_t *links, const double *values);
/* A task or a link is open to all types until it is allowed to one; from then on, only to those that it is allowed to. */
routingmo_status routingmo_builder_allow_tasks(routingmo_builder *builder, const char *vehicle, int64_t count,
                                               const int64_t *tasks);
routingmo_status routingmo_builder_allow_links(routingmo_builder *builder, const char *vehicle, int64_t count,
                                               const int64_t *links);

/* `options` hold the limits, and at least a depot. */
routingmo_status routingmo_problem_build(const routingmo_builder *builder, const routingmo_options *options,
                                         routingmo_problem **problem);

/* Nodes are given by the input's own ids. If any of those is text, all are numbered from 0, and this gives the ids. */
routingmo_status routingmo_problem_node_name(const routingmo_problem *problem, int64_t node, char *name, int64_t room,
                                             int64_t *count);

typedef struct {
    double seconds;  /* since the call began */
    double fraction; /* of the budget, from 0 to 1 */
    int64_t iterations;
    int64_t plans, objectives;
    const double *values; /* of the front so far: [plan][objective]; valid during the callback */
} routingmo_progress;

/* Called on the caller's thread about ten times a second. To stop the run and keep its front, return other than 0. */
typedef int32_t (*routingmo_callback)(const routingmo_progress *progress, void *user_data);

/* `options` hold those of the search, such as "objectives", "algorithm", "seconds", "iterations", "seed" and
 * "threads". They and the callback may be NULL. */
routingmo_status routingmo_solve(const routingmo_problem *problem, const routingmo_options *options,
                                 routingmo_callback callback, void *user_data, routingmo_front **front);

typedef struct {
    double cost, duration, load; /* 0 in a patrol */
    int64_t depot, day;
} routingmo_route;

enum { ROUTINGMO_DRIVE = 0, ROUTINGMO_SERVE = 1, ROUTINGMO_UNLOAD = 2 };

typedef struct {
    int64_t from, to; /* equal at a node */
    int64_t link;     /* -1 if there is none */
    int32_t task;     /* 0 if there is none */
    int32_t action;
} routingmo_step;

/* Only events have these actions. */
enum { ROUTINGMO_BREAK = 3, ROUTINGMO_LEAVE = 4, ROUTINGMO_FINISH = 5 };

typedef struct {
    double at;      /* when it starts */
    int32_t task;   /* 0 if there is none */
    int32_t action; /* any but ROUTINGMO_DRIVE */
} routingmo_event;

routingmo_status routingmo_front_size(const routingmo_front *front, int64_t *plans, int64_t *objectives);
routingmo_status routingmo_front_objective(const routingmo_front *front, int64_t objective, char *name, int64_t room,
                                           int64_t *count);
/* The index of the "cheapest", "fastest", "fairest", "tightest", "richest", "widest" or "compromise" plan. */
routingmo_status routingmo_front_pick(const routingmo_front *front, const char *choice, int64_t *plan);
/* One for each objective. Plans are sorted by the first, best first. */
routingmo_status routingmo_front_values(const routingmo_front *front, int64_t plan, double *values, int64_t room,
                                        int64_t *count);
routingmo_status routingmo_front_routes(const routingmo_front *front, int64_t plan, routingmo_route *routes,
                                        int64_t room, int64_t *count);
/* A route in full: every link driven, every task served and every unloading. */
routingmo_status routingmo_front_steps(const routingmo_front *front, int64_t plan, int64_t route, routingmo_step *steps,
                                       int64_t room, int64_t *count);
/* The name of a route's vehicle type, or "" in a problem without types. */
routingmo_status routingmo_front_vehicle(const routingmo_front *front, int64_t plan, int64_t route, char *name,
                                         int64_t room, int64_t *count);
/* A route's start, each service, unloading and break, and its end. There are none without a clock or latency. */
routingmo_status routingmo_front_timetable(const routingmo_front *front, int64_t plan, int64_t route,
                                           routingmo_event *events, int64_t room, int64_t *count);
/* The optional tasks that a plan leaves out. */
routingmo_status routingmo_front_unserved(const routingmo_front *front, int64_t plan, int64_t *tasks, int64_t room,
                                          int64_t *count);
routingmo_status routingmo_front_save(const routingmo_front *front, const char *path);

/* Values that no plan can beat. */
typedef struct {
    double cost, makespan;
    int64_t vehicles;
} routingmo_bounds;

/* Of the options of the search it reads "seconds", by default 60, and "objectives". They may be NULL. */
routingmo_status routingmo_bound(const routingmo_problem *problem, const routingmo_options *options,
                                 routingmo_bounds *bounds);
/* One if the search had time for them, and else none. The option "bound-seconds" asks for them. */
routingmo_status routingmo_front_bounds(const routingmo_front *front, routingmo_bounds *bounds, int64_t room,
                                        int64_t *count);

#ifdef __cplusplus
}
#endif

#endif
