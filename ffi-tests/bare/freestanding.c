// A program with no C library and no allocator steps a lattice in a static buffer, and reports its stack use.
// Linux on x86-64 stands in for the bare machine: it gives the entry point, `write` and `exit`.
#include <lebwohl.h>

// The library needs these four from its host, as C compilers do.
void *memset(void *to, int value, size_t bytes) {
    for (size_t i = 0; i < bytes; i++) ((volatile char *)to)[i] = (char)value;
    return to;
}

void *memmove(void *to, const void *from, size_t bytes) {
    for (size_t n = 0; n < bytes; n++) {
        const size_t i = (uintptr_t)to < (uintptr_t)from ? n : bytes - 1 - n;
        ((volatile char *)to)[i] = ((const char *)from)[i];
    }
    return to;
}

void *memcpy(void *to, const void *from, size_t bytes) { return memmove(to, from, bytes); }

int memcmp(const void *a, const void *b, size_t bytes) {
    const volatile unsigned char *left = a, *right = b;
    for (size_t i = 0; i < bytes; i++)
        if (left[i] != right[i]) return left[i] - right[i];
    return 0;
}

static long system_call(long number, long first, const void *second, long third) {
    __asm__ volatile("syscall" : "+a"(number) : "D"(first), "S"(second), "d"(third) : "rcx", "r11", "memory");
    return number;
}

// The stack that the docs promise is enough.
enum { STACK_BYTES = 96 * 1024, PAINT = 0xa5 };
static unsigned char workspace[64 * 1024], checkpoint[32 * 1024], stack[2 * STACK_BYTES] __attribute__((aligned(64)));

static int fails(int32_t backend, int32_t precision, int32_t integrator) {
    ll_config config;
    ll_system *system;
    ll_observables before, after;
    if (ll_config_init(&config, sizeof config)) return 1;
    config.backend = backend, config.precision = precision, config.integrator = integrator;
    config.threads = 2;
    if (ll_init(&config, workspace, sizeof workspace, &system) != LL_ERROR_THREADS_UNAVAILABLE) return 1;
    config.threads = 1;
    const ll_status status = ll_init(&config, workspace, sizeof workspace, &system);
    if (status == LL_ERROR_BACKEND_UNAVAILABLE) return backend == LL_BACKEND_PORTABLE;
    if (status || ll_metropolis(system, 0.5, 1000) || ll_overrelax(system, 1) || ll_brownian(system, 0.5, 0.002, 1) ||
        ll_minimize_magnetization(system) || ll_observe(system, &before, sizeof before) ||
        ll_save(system, checkpoint, sizeof checkpoint) || ll_step(system, 0.01, 100) ||
        ll_observe(system, &after, sizeof after) || ll_restore(system, checkpoint, sizeof checkpoint))
        return 1;
    ll_destroy(system);
    const double drift = after.energy - before.energy;
    return !(before.energy < -2 && drift * drift < 1e-6 && after.order != before.order);
}

__attribute__((used)) static void run(void) {
    memset(stack, PAINT, sizeof stack - 1024);
    int failed = 0;
    for (int i = 0; i < 3 * 2 * 4; i++) failed |= fails(1 + i % 3, i / 3 % 2, 1 + i / 6);
    size_t used = sizeof stack;
    while (stack[sizeof stack - used] == PAINT) used--;
    failed |= used > STACK_BYTES;

    char line[] = "stack:        bytes\n";
    for (int place = 12; used > 0; used /= 10) line[place--] = (char)('0' + used % 10);
    system_call(1, 1, line, sizeof line - 1);
    system_call(60, failed, NULL, 0);
}

void _start(void) { __asm__ volatile("mov %0, %%rsp; call run" : : "r"(stack + sizeof stack) : "memory"); }
