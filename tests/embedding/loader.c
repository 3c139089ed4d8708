/* Loads the library by dlopen, privately, and twice. */
#include <dlfcn.h>
#include <stdio.h>

#include <routingmo.h>

#define FOUND(name) ((__typeof__(name) *)dlsym(library, #name))

int main(int argc, char **argv) {
    for (int round = 0; round < 2 && argc == 3; round++) {
        void *library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
        routingmo_problem *problem;
        if (!library || FOUND(routingmo_problem_read)(argv[2], NULL, &problem))
            return puts(library ? FOUND(routingmo_last_error)() : dlerror()), 1;
        puts(FOUND(routingmo_version)());
        dlclose(library);
    }
    return 0;
}
