/* Solves a file for a second, and prints each plan's values.
 *
 *     cc embed.c -o embed $(routingmo config --cflags --libs) && ./embed FILE
 */
#include <stdio.h>

#include <routingmo.h>

enum { MOST_OBJECTIVES = 8 };

static routingmo_status print_front(const routingmo_front *front) {
    int64_t plans = 0, objectives = 0;
    char name[32];
    double values[MOST_OBJECTIVES];
    routingmo_status status = routingmo_front_size(front, &plans, &objectives);
    for (int64_t plan = 0; plan < plans && !status; plan++) {
        status = routingmo_front_values(front, plan, values, MOST_OBJECTIVES, NULL);
        for (int64_t column = 0; column < objectives && !status; column++) {
            status = routingmo_front_objective(front, column, name, sizeof name, NULL);
            if (!status)
                printf("%s %.10g%s", name, values[column], column + 1 < objectives ? ", " : "\n");
        }
    }
    return status;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s FILE (routingmo %s)\n", argv[0], routingmo_version());
        return 2;
    }
    routingmo_problem *problem = NULL;
    routingmo_options *options = NULL;
    routingmo_front *front = NULL;
    routingmo_status status = routingmo_problem_read(argv[1], NULL, &problem);
    if (*routingmo_last_warnings())
        fprintf(stderr, "%s\n", routingmo_last_warnings());
    if (!status)
        status = routingmo_options_new(&options);
    if (!status)
        status = routingmo_options_set_number(options, "seconds", 1);
    if (!status)
        status = routingmo_solve(problem, options, NULL, NULL, &front);
    if (!status)
        status = print_front(front);
    if (status)
        fprintf(stderr, "%s\n", routingmo_last_error());
    routingmo_front_free(front);
    routingmo_options_free(options);
    routingmo_problem_free(problem);
    return status != ROUTINGMO_OK;
}
