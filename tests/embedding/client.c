/* A program that uses the library as its header allows, and as it does not. The first argument picks a scene. */
#define _GNU_SOURCE
#include <locale.h>
#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <routingmo.h>

#define EXPECT(holds) \
    ((holds) ? (void)0 : (fprintf(stderr, "line %d: %s; %s\n", __LINE__, #holds, routingmo_last_error()), exit(1)))
#define OK(call) EXPECT((call) == ROUTINGMO_OK)
#define FAILS(call, status, words) EXPECT((call) == ROUTINGMO_##status && strstr(routingmo_last_error(), words))

static routingmo_options *options_of(char **pairs) {
    routingmo_options *options;
    OK(routingmo_options_new(&options));
    for (; *pairs; pairs += 2)
        OK(routingmo_options_set(options, pairs[0], pairs[1]));
    return options;
}

static routingmo_front *solved(const routingmo_problem *problem, char **pairs) {
    routingmo_options *options = options_of(pairs);
    routingmo_front *front;
    OK(routingmo_solve(problem, options, NULL, NULL, &front));
    routingmo_options_free(options);
    return front;
}

/* A triangle of one-way links with a two-way spur, at whose end a vehicle may turn for 2. */
static routingmo_problem *triangle(void) {
    int64_t tails[] = {10, 20, 30, 20}, heads[] = {20, 30, 10, 40}, served[] = {1}, stop[] = {40};
    int64_t arrive_by[] = {3, 3}, at[] = {40, 20}, leave_by[] = {3, 3};
    double costs[] = {1, 2, 3, 4.5}, turn_costs[] = {2, INFINITY}, demands[] = {1};
    uint8_t two_way[] = {0, 0, 0, 1};
    routingmo_builder *builder;
    routingmo_problem *problem;
    routingmo_options *limits = options_of((char *[]){"depot", "10", NULL});
    OK(routingmo_options_set_number(limits, "capacity", 2.5));
    OK(routingmo_builder_new(&builder));
    OK(routingmo_builder_add_links(builder, 4, tails, heads, costs, two_way));
    OK(routingmo_builder_add_turns(builder, 2, arrive_by, at, leave_by, turn_costs));
    OK(routingmo_builder_serve_links(builder, 1, served, demands, NULL, NULL));
    OK(routingmo_builder_serve_nodes(builder, 1, stop, demands, NULL, NULL));
    FAILS(routingmo_builder_add_links(builder, 2, tails, heads, (double[]){0, NAN}, NULL), BAD_INPUT, "link 20-30");
    FAILS(routingmo_builder_add_links(builder, 1, NULL, heads, costs, NULL), BAD_ARGUMENT, "tails is NULL");
    FAILS(routingmo_builder_add_links(builder, -1, tails, heads, costs, NULL), BAD_ARGUMENT, "count");
    FAILS(routingmo_problem_build(builder, NULL, &problem), BAD_INPUT, "depot");
    OK(routingmo_problem_build(builder, limits, &problem));
    routingmo_builder_free(builder);
    routingmo_options_free(limits);
    return problem;
}

static char *BRIEFLY[] = {"objectives", "cost", "iterations", "20", "threads", "1", NULL};

static void build_and_walk(void) {
    routingmo_problem *problem = triangle();
    routingmo_front *front = solved(problem, BRIEFLY);
    routingmo_route route;
    routingmo_step steps[6];
    int64_t count;
    routingmo_problem_free(problem);
    OK(routingmo_front_routes(front, 0, &route, 1, NULL));
    EXPECT(route.cost == 1 + 4.5 + 2 + 4.5 + 2 + 3 && route.load == 2 && route.depot == 10 && route.day == 1);
    OK(routingmo_front_steps(front, 0, 0, steps, 6, &count));
    EXPECT(count == 6 && steps[1].link == 3 && steps[1].action == ROUTINGMO_DRIVE && steps[5].to == 10);
    EXPECT(steps[2].task == 2 && steps[2].link == -1 && steps[4].task == 1 && steps[4].action == ROUTINGMO_SERVE);
}

static void prove_bounds(void) {
    routingmo_problem *problem = triangle();
    routingmo_bounds alone, of_front;
    int64_t count;
    OK(routingmo_bound(problem, NULL, &alone));
    EXPECT(alone.cost == 17 && alone.makespan > 0 && alone.makespan <= 17 && alone.vehicles == 1);
    OK(routingmo_front_bounds(solved(problem, BRIEFLY), &of_front, 1, &count));
    EXPECT(count == 0);
    OK(routingmo_front_bounds(solved(problem, (char *[]){"iterations", "20", "bound-seconds", "5", NULL}), &of_front, 1, &count));
    EXPECT(count == 1 && of_front.cost == alone.cost);
    FAILS(routingmo_bound(problem, NULL, NULL), BAD_ARGUMENT, "bounds");
    FAILS(routingmo_bound(problem, options_of((char *[]){"seconds", "-1", NULL}), &alone), BAD_INPUT, "seconds");
}

/* The road 1-2-3-4, with links that cost 10. Only the van fits the last link, and task 3 is not worth the way. */
static routingmo_problem *road_with_fleet(void) {
    int64_t tails[] = {1, 2, 3}, heads[] = {2, 3, 4}, stops[] = {2, 4, 3}, one[] = {1}, two[] = {2}, three[] = {3};
    routingmo_builder *builder;
    routingmo_problem *problem;
    routingmo_options *limits = options_of((char *[]){
        "depot", "1", "starts-at", "100", "opening-hours", "1=0-900", "vehicle", "name=Lorry,count=1,height=4", "vehicle",
        "name=Van,count=1,height=2,break=5@140-145", NULL});
    OK(routingmo_builder_new(&builder));
    OK(routingmo_builder_add_links(builder, 3, tails, heads, (double[]){10, 10, 10}, NULL));
    OK(routingmo_builder_serve_nodes(builder, 3, stops, NULL, (double[]){0, 0, 50}, NULL));
    OK(routingmo_builder_add_windows(builder, 1, one, (double[]){120}, (double[]){120}));
    OK(routingmo_builder_add_not_between(builder, 1, two, (double[]){0}, (double[]){135}));
    OK(routingmo_builder_set_task_numbers(builder, "deadline", 1, two, (double[]){140}));
    OK(routingmo_builder_set_task_numbers(builder, "value", 1, three, (double[]){7}));
    OK(routingmo_builder_set_link_numbers(builder, "max-height", 1, two, (double[]){3}));
    OK(routingmo_builder_set_link_numbers(builder, "length", 1, two, (double[]){80}));
    OK(routingmo_builder_allow_tasks(builder, "Van", 1, one));
    OK(routingmo_builder_allow_links(builder, "Van", 1, one));
    FAILS(routingmo_builder_add_windows(builder, 1, two, (double[]){9}, (double[]){8}), BAD_INPUT, "task 2: a window");
    FAILS(routingmo_builder_set_task_numbers(builder, "value", 2, (int64_t[]){1, 0}, (double[]){0, 0}), BAD_ARGUMENT, "task 0");
    FAILS(routingmo_builder_set_task_numbers(builder, "passes", 1, one, (double[]){NAN}), BAD_INPUT, "passes");
    FAILS(routingmo_builder_set_task_numbers(builder, "colour", 0, NULL, NULL), BAD_INPUT, "priority");
    FAILS(routingmo_builder_set_link_numbers(builder, "length", 1, three, (double[]){1}), BAD_ARGUMENT, "no link 3");
    FAILS(routingmo_builder_allow_links(builder, NULL, 1, one), BAD_ARGUMENT, "NULL");
    FAILS(routingmo_problem_build(builder, options_of((char *[]){"depot", "1", NULL}), &problem), BAD_INPUT, "'Van'");
    OK(routingmo_problem_build(builder, limits, &problem));
    return problem;
}

static void fleet_and_timetable(void) {
    routingmo_front *front = solved(road_with_fleet(), (char *[]){"objectives", "cost", "iterations", "500", NULL});
    routingmo_event events[5], expected[5] = {{110, 0, ROUTINGMO_LEAVE}, {120, 1, ROUTINGMO_SERVE}, {140, 2, ROUTINGMO_SERVE},
                                              {140, 0, ROUTINGMO_BREAK}, {175, 0, ROUTINGMO_FINISH}};
    int64_t unserved, count;
    double cost;
    char name[4];
    OK(routingmo_front_values(front, 0, &cost, 1, NULL));
    OK(routingmo_front_unserved(front, 0, &unserved, 1, &count));
    EXPECT(cost == 60 + 7 && count == 1 && unserved == 3);
    OK(routingmo_front_vehicle(front, 0, 0, name, 4, NULL));
    OK(routingmo_front_timetable(front, 0, 0, events, 5, &count));
    EXPECT(!strcmp(name, "Van") && count == 5 && !memcmp(events, expected, sizeof events));
    OK(routingmo_front_steps(front, 0, 0, NULL, 0, &count));
    EXPECT(count == 6 + 2);
    OK(routingmo_front_timetable(solved(triangle(), BRIEFLY), 0, 0, NULL, 0, &count));
    EXPECT(count == 0);
}

static void misuse(void) {
    routingmo_problem *problem = triangle(), *unread = problem;
    routingmo_front *front = solved(problem, BRIEFLY), *other;
    routingmo_options *options = options_of((char *[]){"vehicles", "1", "capacity", "1", "depot", "10", NULL});
    routingmo_step steps[2] = {{-7, 0, 0, 0, 0}};
    char name[5] = "same";
    int64_t count = 0;
    FAILS(routingmo_solve(NULL, NULL, NULL, NULL, &other), BAD_ARGUMENT, "the problem is NULL");
    FAILS(routingmo_solve(problem, NULL, NULL, NULL, NULL), BAD_ARGUMENT, "NULL");
    FAILS(routingmo_solve((routingmo_problem *)front, NULL, NULL, NULL, &other), BAD_ARGUMENT, "another kind");
    FAILS(routingmo_solve(problem, options, NULL, NULL, &other), BAD_INPUT, "vehicles is for reading");
    FAILS(routingmo_problem_read(NULL, NULL, &unread), BAD_ARGUMENT, "the path is NULL");
    FAILS(routingmo_problem_read("absent-\xff.dat", NULL, &unread), BAD_INPUT, "cannot be read");
    EXPECT(!unread);
    FAILS(routingmo_options_set(options, "help", "true"), BAD_INPUT, "no option 'help'");
    FAILS(routingmo_options_set(options, "seconds", "soon"), BAD_INPUT, "seconds");
    FAILS(routingmo_options_set(options, "seconds", NULL), BAD_ARGUMENT, "NULL");
    FAILS(routingmo_front_values(front, -1, NULL, 0, &count), BAD_ARGUMENT, "no plan -1");
    FAILS(routingmo_front_steps(front, 0, 1, steps, 2, &count), BAD_ARGUMENT, "no route 1");
    FAILS(routingmo_front_steps(front, 0, 0, NULL, 2, &count), BAD_ARGUMENT, "NULL");
    FAILS(routingmo_front_steps(front, 0, 0, steps, 2, &count), SHORT_BUFFER, "room for 2");
    EXPECT(count == 6 && steps[0].from == -7);
    FAILS(routingmo_front_objective(front, 0, name, 4, &count), SHORT_BUFFER, "5 are needed");
    FAILS(routingmo_problem_node_name(problem, 11, name, 5, NULL), BAD_ARGUMENT, "no node 11");
    FAILS(routingmo_front_pick(front, "nicest", &count), BAD_INPUT, "cheapest");
    routingmo_front_free(front);
    routingmo_front_free(front);
    routingmo_front_free(NULL);
    EXPECT(strstr(routingmo_last_error(), "nicest"));
    FAILS(routingmo_front_size(front, &count, NULL), BAD_ARGUMENT, "freed");
    OK(routingmo_problem_node_name(problem, 40, name, 5, NULL));
    EXPECT(!strcmp(name, "40") && !*routingmo_last_error());
}

static int32_t stop_when_there_is_a_plan(const routingmo_progress *progress, void *cost) {
    if (progress->plans)
        *(double *)cost = progress->values[0];
    return progress->plans > 0;
}

static void stop_and_keep_handlers(void) {
    struct sigaction before[NSIG] = {0}, after;
    routingmo_front *front;
    double cost = 0;
    for (int number = 1; number < NSIG; number++)
        sigaction(number, NULL, &before[number]);
    OK(routingmo_solve(triangle(), options_of((char *[]){"seconds", "9999", NULL}), stop_when_there_is_a_plan, &cost, &front));
    EXPECT(cost == 17 && !strcmp(setlocale(LC_ALL, NULL), "C"));
    for (int number = 1; number < NSIG; number++)
        EXPECT(sigaction(number, NULL, &after) || after.sa_handler == before[number].sa_handler);
}

static void *solve_in_thread(void *path) {
    routingmo_problem *problem;
    OK(routingmo_problem_read(path, NULL, &problem));
    return solved(problem, (char *[]){"iterations", "20000", "threads", "1", NULL});
}

/* Both race to start Python, and are gone when the fronts are read. */
static void two_threads(char *path) {
    pthread_t threads[2];
    void *fronts[2];
    double values[2][2];
    for (int index = 0; index < 2; index++)
        pthread_create(&threads[index], NULL, solve_in_thread, path);
    for (int index = 0; index < 2; index++)
        pthread_join(threads[index], &fronts[index]);
    for (int index = 0; index < 2; index++)
        OK(routingmo_front_values(fronts[index], 0, values[index], 2, NULL));
    EXPECT(values[0][0] > 0 && !memcmp(values[0], values[1], sizeof values[0]));
}

static long resident_bytes(void) {
    long pages = 0;
    malloc_trim(0);
    FILE *file = fopen("/proc/self/statm", "r");
    EXPECT(fscanf(file, "%*d %ld", &pages) == 1 && !fclose(file));
    return pages * sysconf(_SC_PAGESIZE);
}

static void many_solves(void) {
    long warm = 0;
    for (int run = -800; run < 1000; run++) { /* Python's own bounded caches take that long to fill */
        routingmo_problem *problem = triangle();
        routingmo_front *front = solved(problem, BRIEFLY);
        OK(routingmo_front_steps(front, 0, 0, NULL, 0, NULL));
        routingmo_front_free(front);
        routingmo_problem_free(problem);
        warm = run ? warm : resident_bytes();
    }
    printf("%ld\n", resident_bytes() - warm);
}

static void solve_and_save(char *path, char *out, char **pairs) {
    routingmo_problem *problem;
    int64_t steps = 0;
    OK(routingmo_problem_read(path, NULL, &problem));
    routingmo_front *front = solved(problem, pairs);
    OK(routingmo_front_save(front, out));
    OK(routingmo_front_steps(front, 0, 0, NULL, 0, &steps));
    EXPECT(steps > 0);
}

int main(int argc, char **argv) {
    EXPECT(argc > 1);
    alarm(120);
    if (!strcmp(argv[1], "build"))
        build_and_walk();
    else if (!strcmp(argv[1], "bounds"))
        prove_bounds();
    else if (!strcmp(argv[1], "fleet"))
        fleet_and_timetable();
    else if (!strcmp(argv[1], "misuse"))
        misuse();
    else if (!strcmp(argv[1], "stop"))
        stop_and_keep_handlers();
    else if (!strcmp(argv[1], "threads"))
        two_threads(argv[2]);
    else if (!strcmp(argv[1], "many"))
        many_solves();
    else
        solve_and_save(argv[2], argv[3], argv + 4);
    return 0;
}
