// Backs the heap of the native Linux program with huge pages. A solve touches fresh memory all the time, and taking a
// fault for each small page costs a fifth of a short run.
//
// The collector reserves its heap and leaves it out of core dumps. It then opens the heap 64 kB at a time, and asks for
// each piece to be dumped after all. The linker routes those requests here, where each piece is widened to whole huge
// pages. Nothing depends on that: if a call fails, or the runtime stops making them, the pages merely stay small.
#define _GNU_SOURCE
#include <stdint.h>
#include <sys/mman.h>

int __real_madvise(void *address, size_t length, int advice);

int __wrap_madvise(void *address, size_t length, int advice)
{
    const uintptr_t huge_page = 2 << 20, least_heap = 64 << 20;
    static uintptr_t heap_start, heap_end;

    // The heap is the first large reservation, and is made before any other thread can allocate.
    if (advice == MADV_DONTDUMP && heap_end == 0 && length >= least_heap)
    {
        heap_start = (uintptr_t)address;
        heap_end = heap_start + length;
    }

    const uintptr_t start = (uintptr_t)address & -huge_page;
    const uintptr_t end = ((uintptr_t)address + length + huge_page - 1) & -huge_page;
    if (advice == MADV_DODUMP && start >= heap_start && end <= heap_end
        && mprotect((void *)start, end - start, PROT_READ | PROT_WRITE) == 0)
    {
        __real_madvise((void *)start, end - start, MADV_HUGEPAGE);
        return __real_madvise((void *)start, end - start, advice);
    }
    return __real_madvise(address, length, advice);
}
