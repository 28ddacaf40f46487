// The library leaves its host's floating-point mode, mathematics, threads and children alone.
#define _GNU_SOURCE
#include "check.h"
#include <complex.h>
#include <dirent.h>
#include <fenv.h>
#include <math.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SITES = 512 };
typedef struct { double spins[3 * SITES]; ll_observables state; } outcome;

static void set_mode(int is_odd) {
    fesetround(is_odd ? FE_UPWARD : FE_TONEAREST);
#if defined __x86_64__
    __builtin_ia32_ldmxcsr((__builtin_ia32_stmxcsr() & ~0x8040u) | (is_odd ? 0x8040u : 0));
#elif defined __aarch64__
    __builtin_aarch64_set_fpcr((__builtin_aarch64_get_fpcr() & ~(1u << 24)) | (is_odd ? 1u << 24 : 0));
#endif
}

static int is_mode_odd(void) {
    volatile double one = 1, tiny = 1e-300, sum = one + tiny, small = tiny * 1e-15;
    CHECK((sum > 1) == (small == 0));
    return sum > 1;
}

static ll_system *threaded(int threads) {
    ll_config config = defaults();
    config.threads = threads, config.site_fields = 1;
    return create(config);
}

static outcome run(ll_system *system) {
    static char checkpoint[1 << 15];
    outcome result;
    OK(ll_set_site_fields(system, NULL, SITES));
    OK(ll_metropolis(system, 0.9, 0));
    OK(ll_metropolis(system, 0.9, 20));
    OK(ll_save(system, checkpoint, sizeof checkpoint));
    OK(ll_restore(system, checkpoint, sizeof checkpoint));
    OK(ll_step(system, 0.01, 20));
    OK(ll_get_spins(system, result.spins, SITES));
    result.state = observe(system);
    ll_destroy(system);
    return result;
}

static int is_same(outcome a, outcome b) { return !memcmp(&a, &b, sizeof a); }

// A ring of ranks that are all alike: each gets back what it sends.
static int callbacks;
static int32_t exchange(void *context, const void *below, const void *above, void *from_below, void *from_above, size_t bytes) {
    CHECK(is_mode_odd() && !context);
    memcpy(from_below, above, bytes), memcpy(from_above, below, bytes);
    return callbacks++, 0;
}
static int32_t combine(void *context, uint64_t *words, size_t count) {
    CHECK(is_mode_odd() && !context && words && count);
    return callbacks++, 0;
}
static void release(void *context) { CHECK(is_mode_odd() && !context), callbacks = -1; }

static void check_callbacks(void) {
    const ll_config config = defaults();
    const ll_slab slab = {0, 2, 0, 0, NULL, exchange, combine, release};
    ll_system *system;
    OK(ll_create_slab(&config, &slab, &system));
    OK(ll_metropolis(system, 1, 1));
    observe(system);
    CHECK(callbacks > 0);
    ll_destroy(system);
    CHECK(callbacks == -1);
}

static int count_threads(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    while (tasks && readdir(tasks)) count++;
    if (tasks) closedir(tasks);
    return count;
}

int main(void) {
    const int alone = count_threads();
    const outcome expected = run(threaded(1));
    for (int threads = 1; threads <= 3; threads += 2) {
        ll_system *earlier = threaded(threads);
        set_mode(1);
        CHECK(is_same(run(earlier), expected) && is_same(run(threaded(threads)), expected) && is_mode_odd());
        check_callbacks();
        CHECK(is_mode_odd());
        set_mode(0);
    }
    // A thread that has been joined may be listed for a moment more.
    for (int wait = 0; wait < 1000 && count_threads() != alone; wait++) usleep(1000);
    CHECK(count_threads() == alone);

    ll_system *system = threaded(3);
    const pid_t child = fork();
    if (child == 0) alarm(60), _exit(!is_same(run(system), expected));
    int status;
    CHECK(is_same(run(system), expected) && waitpid(child, &status, 0) == child && status == 0);

    volatile double complex huge = 1e308 + 1e308 * I;
    CHECK(cabs(huge / huge - 1) < 1e-15);
    return 0;
}
