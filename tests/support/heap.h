/* How much memory the process has allocated, as glibc counts it. */
#ifndef TESTS_HEAP_H
#define TESTS_HEAP_H

#include <malloc.h>

static inline size_t heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

#endif
