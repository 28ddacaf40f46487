// Colloids in a nematic. The host moves them by velocity Verlet, and the library moves the spins.
//
// A step is half a kick, half a step of the spins, the drift, and the same halves in reverse. It is symmetric in time,
// so the error of the total energy falls as dt^2.
//
//   cc -O2 -Iinclude examples/particles.c target/lib/liblebwohl.a -lpthread -ldl -lm
#include <lebwohl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 24, COUNT = 3 };
static const double EDGE = 4, MASS = 50;
static ll_particle particles[COUNT];
static double velocity[COUNT][3], force[COUNT][3];

static void check(ll_status status) {
    if (status == LL_OK) return;
    fprintf(stderr, "lebwohl: %s\n", ll_status_message(status));
    exit(EXIT_FAILURE);
}

static void step(ll_system *system, double dt) {
    for (int p = 0; p < COUNT; p++)
        for (int i = 0; i < 3; i++) {
            velocity[p][i] += dt / 2 * force[p][i] / MASS;
            particles[p].centre[i] += dt * velocity[p][i];
        }
    // The lattice keeps the old places until it is given the new ones.
    check(ll_step(system, dt / 2, 1));
    check(ll_set_particles(system, particles, COUNT, EDGE));
    check(ll_step(system, dt / 2, 1));
    check(ll_particle_forces(system, particles, COUNT, EDGE, &force[0][0]));
    for (int p = 0; p < COUNT; p++)
        for (int i = 0; i < 3; i++) velocity[p][i] += dt / 2 * force[p][i] / MASS;
}

static double total_energy(const ll_system *system) {
    ll_observables state;
    check(ll_observe(system, &state, sizeof state));
    double energy = N * N * N * state.energy;
    for (int p = 0; p < COUNT; p++)
        for (int i = 0; i < 3; i++) energy += MASS / 2 * velocity[p][i] * velocity[p][i];
    return energy;
}

// Of the total energy, over one unit of time.
static double largest_error(int steps) {
    ll_config config;
    ll_system *system;
    check(ll_config_init(&config, sizeof config));
    config.size[0] = config.size[1] = config.size[2] = N;
    config.integrator = LL_INTEGRATOR_CONIC;
    config.precision = LL_PRECISION_F64;
    config.confined = config.site_fields = 1;
    check(ll_create(&config, &system));
    for (int p = 0; p < COUNT; p++) {
        particles[p] = (ll_particle){.centre = {7.3 * p, 8.1 * p, 2}, .radius = 4, .anchoring = 1};
        for (int i = 0; i < 3; i++) velocity[p][i] = cos(p + 2 * i);
    }
    check(ll_set_particles(system, particles, COUNT, EDGE));
    check(ll_sample(system, 0.5, 100));
    check(ll_minimize_magnetization(system));
    check(ll_particle_forces(system, particles, COUNT, EDGE, &force[0][0]));
    const double first = total_energy(system);
    double error = 0;
    for (int done = 1; done <= steps; done++) {
        step(system, 1.0 / steps);
        if (done % (steps / 10) == 0) error = fmax(error, fabs(total_energy(system) - first));
    }
    ll_destroy(system);
    return error;
}

int main(void) {
    const double coarse = largest_error(50), fine = largest_error(100);
    printf("the energy errs by %.2e at dt = 0.02, and by %.2e at 0.01: %.2f times less\n", coarse, fine, coarse / fine);
    return fabs(coarse / fine - 4) < 0.4 ? EXIT_SUCCESS : EXIT_FAILURE;
}
