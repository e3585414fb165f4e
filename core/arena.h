/* Lays a stream's arrays, whose sizes depend on its rate, out in one allocation. */
#ifndef PDE_ARENA_H
#define PDE_ARENA_H

#include "common.h"

struct pde_arena {
    char *start; /* NULL only to find the size */
    size_t size;
};

static inline void *pde_arena_take(struct pde_arena *arena, size_t bytes)
{
    size_t at = arena->size;
    arena->size += (bytes + PDE_ALIGNMENT - 1) / PDE_ALIGNMENT * PDE_ALIGNMENT;
    return arena->start ? arena->start + at : NULL;
}

static inline float *pde_arena_floats(struct pde_arena *arena, int count)
{
    return pde_arena_take(arena, (size_t)count * sizeof(float));
}

#endif
