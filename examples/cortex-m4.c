// A whole program for a Cortex-M4, with no C library: it checks the physics, and reports its stack through
// semihosting. `make test-arm` links it with the small and the full library, and runs it under qemu.
#include <lebwohl.h>

enum { SITES = 6 * 6 * 6, PAINT = 0xa5 };
static unsigned char workspace[24 * 1024], stack[64 * 1024] __attribute__((aligned(8)));
static float start[3 * SITES], now[3 * SITES];

static void semihost(int call, const void *argument) {
    register int number __asm__("r0") = call;
    register const void *block __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(number) : "r"(block) : "memory");
}

static void stop(int has_failed) { semihost(0x18, (const void *)(has_failed ? 0x20024 : 0x20026)); }
static void fault(void) { stop(1); }

static void check(int holds, const char *what) {
    if (!holds) semihost(4, "failed: "), semihost(4, what), stop(1);
}

static int is_near(double a, double b, double tolerance) { return a - b < tolerance && b - a < tolerance; }

static void check_physics(int32_t integrator) {
    ll_config config;
    ll_system *system;
    ll_observables state, later;
    check(!ll_config_init(&config, sizeof config), "config");
    config.size[0] = config.size[1] = config.size[2] = 6, config.integrator = integrator;
    check(!ll_init(&config, workspace, sizeof workspace, &system) && !ll_metropolis(system, 0.7, 500), "start");

    // In equilibrium the configurational temperature is the bath's. 200 samples give it to about 0.005.
    double torque_squared = 0, laplacian = 0;
    for (int sample = 0; sample < 200; sample++) {
        check(!ll_metropolis(system, 0.7, 5) && !ll_observe(system, &state, sizeof state), "sample");
        torque_squared += state.torque_squared, laplacian += state.laplacian;
    }
    check(is_near(torque_squared / laplacian, 0.7, 0.02), "temperature");

    // Dynamics moves the spins, keeps the energy, and retraces its steps.
    check(!ll_minimize_magnetization(system) && !ll_get_spins_f32(system, start, SITES), "flips");
    check(!ll_step(system, 0.01, 50) && !ll_observe(system, &later, sizeof later), "steps");
    check(is_near(later.energy, state.energy, 1e-3) && !ll_get_spins_f32(system, now, SITES), "energy");
    double moved = 0;
    for (int i = 0; i < 3 * SITES; i++) moved += (now[i] - start[i]) * (now[i] - start[i]) / SITES;
    check(moved > 0.1, "motion");
    check(!ll_step(system, -0.01, 50) && !ll_get_spins_f32(system, now, SITES), "steps back");
    for (int i = 0; i < 3 * SITES; i++) check(is_near(now[i], start[i], 1e-3), "reversal");

    const ll_status rest = SMALL ? LL_ERROR_NOT_IN_THIS_BUILD : LL_OK;
    check(ll_overrelax(system, 1) == rest && ll_brownian(system, 0.7, 0.01, 1) == rest, "other moves");
    check(ll_sample(system, 0.7, 1) == rest, "sampling");
    ll_destroy(system);
    config.precision = LL_PRECISION_F64;
    check(ll_init(&config, workspace, sizeof workspace, &system) == rest, "double precision");
    config.precision = LL_PRECISION_F32, config.integrator = LL_INTEGRATOR_DEFAULT, config.biaxial[1] = 0.2;
    check(ll_init(&config, workspace, sizeof workspace, &system) == rest, "molecules");
}

void reset(void) {
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20; // switches the floating-point unit on
    __asm__ volatile("dsb; isb");
    for (size_t i = 0; i < sizeof stack - 256; i++) ((volatile unsigned char *)stack)[i] = PAINT;
    check_physics(LL_INTEGRATOR_32123);
    check_physics(LL_INTEGRATOR_CONIC);

    size_t used = sizeof stack;
    while (stack[sizeof stack - used] == PAINT) used--;
    char line[] = "stack:       bytes\n";
    for (size_t place = 11, rest = used; rest > 0; rest /= 10) line[place--] = (char)('0' + rest % 10);
    semihost(4, line);
    check(used <= (SMALL ? 16000 : 60000), "stack");
    stop(0);
}

// The first stack pointer, the entry point, and the handlers of faults.
__attribute__((section(".vectors"), used)) static const struct { void *stack; void (*handlers[3])(void); } vectors = {
    stack + sizeof stack, {reset, fault, fault}};
