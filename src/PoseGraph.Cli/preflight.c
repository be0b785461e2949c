// Runs in the native Linux program before the .NET runtime starts. It does only what would be too late afterwards.
#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#define MEGABYTE (1ULL << 20)

static void refuse(const char *message)
{
    fprintf(stderr, "error: %s\n", message);
    _exit(2);
}

// The runtime would abort on such a processor, with no remedy.
static void require_processor(void)
{
#ifdef NEEDS_AVX2
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
    {
        refuse("this build of posegraph needs a processor with AVX2, and this one has none; use the linux-x64-v2 "
               "build, or publish with -p:IlcInstructionSet=x86-64-v2");
    }
#endif
}

// A setting that the user has made is kept.
static void configure_runtime(const char *name, const char *format, unsigned long long value)
{
    char text[32];
    snprintf(text, sizeof text, format, value);
    setenv(name, text, 0);
}

// Under `ulimit -v`, the heap must be what runs out first, since only that failure becomes an exception.
static void share_address_space(void)
{
    const unsigned long long least_limit = 160 * MEGABYTE;
    const unsigned long long ample_limit = 512 * 1024 * MEGABYTE;
    const unsigned long long for_code_and_drawing = 104 * MEGABYTE;
    const unsigned long long for_each_processor = 64 * MEGABYTE;

    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur >= ample_limit)
    {
        return;
    }
    const unsigned long long limit = space.rlim_cur;
    if (limit < least_limit)
    {
        refuse("out of memory: posegraph needs 160 MiB of address space to start; raise `ulimit -v`");
    }

    // Each thread would otherwise reserve 64 MB for malloc and 8 MB for its stack.
    mallopt(M_ARENA_MAX, 1);
    pthread_attr_t threads;
    pthread_attr_init(&threads);
    pthread_attr_setstacksize(&threads, 2 * MEGABYTE);
    pthread_setattr_default_np(&threads);
    if ((unsigned long long)sysconf(_SC_NPROCESSORS_ONLN) > limit / for_each_processor)
    {
        configure_runtime("DOTNET_PROCESSOR_COUNT", "%llu", limit / for_each_processor);
    }

    // An eighth is left for stacks and for the collector's own tables.
    const unsigned long long heap = (limit - limit / 8 - for_code_and_drawing) & -(4 * MEGABYTE);
    configure_runtime("DOTNET_GCRegionRange", "%llx", heap);

    // Without concurrent collection, .NET 10 never maps the end of its table of regions, and a full heap crashes there.
    configure_runtime("DOTNET_gcConcurrent", "%llx", 1);
}

__attribute__((constructor(101))) static void preflight(void)
{
    require_processor();
    share_address_space();
}
