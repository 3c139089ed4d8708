/* Assertions of the checked build. A release build compiles them away. */
#ifndef RM_CHECK_H
#define RM_CHECK_H

#ifndef RM_CHECKED
#define RM_CHECKED 0
#endif

#if RM_CHECKED
#include <stdio.h>
#include <stdlib.h>
#define rm_check(holds, claim) \
    ((holds) ? (void)0 : (fprintf(stderr, "routingmo: broken invariant: %s\n", claim), abort()))
#else
#define rm_check(holds, claim) ((void)(claim))
#endif

#endif
