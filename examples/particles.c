// Particles in a nematic. The host moves them by velocity Verlet, and the library moves the spins.
//
// A spin s at the offset d from a particle has the energy -(W/2) w ((s.d)^2 - d^2/3), where
// w = (1 - d^2/R^2)^4 within R. That is s.F.s/2 for the site field F = -W w d d. A step is half a kick, half a
// drift, a step of the spins, and the same halves in reverse, so its error is of second order.
//
//   cc -O2 -Iinclude examples/particles.c target/lib/liblebwohl.a -lpthread -ldl -lm
#include <lebwohl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { N = 32, SITES = N * N * N, PARTICLES = 4, R = 3 };
static const double W = 2, MASS = 1;
static double spins[SITES][3], start[SITES][3], fields[SITES][3][3];
static double position[PARTICLES][3], velocity[PARTICLES][3], force[PARTICLES][3];

static void check(ll_status status) {
    if (status == LL_OK) return;
    fprintf(stderr, "lebwohl: %s\n", ll_status_message(status));
    exit(EXIT_FAILURE);
}

// Goes through the sites near each particle, to add to their fields, to erase those, or to find the forces.
enum job { ADD, ERASE, FORCES };
static void near_particles(enum job job) {
    if (job == FORCES) memset(force, 0, sizeof force);
    for (int p = 0; p < PARTICLES; p++) {
        for (int corner = 0; corner < 8 * R * R * R; corner++) {
            double d[3], d2 = 0, along = 0;
            int site = 0;
            for (int i = 0, rest = corner, stride = 1; i < 3; i++, rest /= 2 * R, stride *= N) {
                const int x = (int)floor(position[p][i]) + 1 - R + rest % (2 * R);
                site += stride * ((x % N + N) % N), d[i] = x - position[p][i], d2 += d[i] * d[i];
            }
            const double u = fmax(1 - d2 / (R * R), 0), *s = spins[site];
            for (int i = 0; i < 3; i++) along += s[i] * d[i];
            if (job == ERASE) memset(fields[site], 0, sizeof fields[site]);
            for (int i = 0; job == ADD && i < 9; i++) fields[site][i / 3][i % 3] -= W * u * u * u * u * d[i / 3] * d[i % 3];
            for (int i = 0; job == FORCES && i < 3; i++)
                force[p][i] += W * u * u * u * (4 * d[i] * (along * along - d2 / 3) / (R * R) - u * (along * s[i] - d[i] / 3));
        }
    }
}

static void set_fields(ll_system *system) {
    near_particles(ADD);
    check(ll_set_site_fields(system, &fields[0][0][0], SITES));
    near_particles(ERASE);
}

static void advance(double (*what)[3], double (*rate)[3], double time) {
    for (int p = 0; p < PARTICLES; p++)
        for (int i = 0; i < 3; i++) what[p][i] += time * rate[p][i];
}

static double total_energy(ll_system *system) {
    ll_observables state;
    set_fields(system);
    check(ll_observe(system, &state, sizeof state));
    double energy = SITES * state.energy;
    for (int p = 0; p < PARTICLES; p++)
        for (int i = 0; i < 3; i++) energy += MASS / 2 * velocity[p][i] * velocity[p][i];
    return energy;
}

int main(void) {
    ll_config config;
    ll_system *system;
    check(ll_config_init(&config, sizeof config));
    config.size[0] = config.size[1] = config.size[2] = N;
    config.integrator = LL_INTEGRATOR_CONIC;
    config.precision = LL_PRECISION_F64;
    config.site_fields = 1;
    check(ll_create(&config, &system));
    check(ll_metropolis(system, 0.5, 200));
    check(ll_minimize_magnetization(system));
    check(ll_get_spins(system, &start[0][0], SITES));

    int is_second_order = 1;
    double last_error = 0;
    printf("%8s %16s %14s %8s %22s\n", "dt", "total energy", "largest error", "ratio", "million site-steps/s");
    for (int steps = 50; steps <= 200; steps *= 2) {
        for (int p = 0; p < PARTICLES; p++)
            for (int i = 0; i < 3; i++) position[p][i] = 7.3 * p + 2.1 * i, velocity[p][i] = cos(p + 2 * i);
        memcpy(spins, start, sizeof spins);
        check(ll_set_spins(system, &spins[0][0], SITES));
        near_particles(FORCES);
        const double dt = 1.0 / steps, first = total_energy(system);
        const clock_t begun = clock();
        double energy = first, error = 0;
        for (int step = 1; step <= steps; step++) {
            advance(velocity, force, dt / 2 / MASS);
            advance(position, velocity, dt / 2);
            set_fields(system);
            check(ll_step(system, dt, 1));
            check(ll_get_spins(system, &spins[0][0], SITES));
            advance(position, velocity, dt / 2);
            near_particles(FORCES);
            advance(velocity, force, dt / 2 / MASS);
            if (step % (steps / 10) == 0) energy = total_energy(system), error = fmax(error, fabs(energy - first));
        }
        const double rate = 1e-6 * SITES * steps * CLOCKS_PER_SEC / (double)(clock() - begun);
        printf("%8.3f %16.5f %14.2e %8.2f %22.0f\n", dt, energy, error, last_error / error, rate);
        is_second_order &= last_error == 0 || fabs(last_error / error - 4) < 0.4;
        last_error = error;
    }
    ll_destroy(system);
    puts(is_second_order ? "the error falls as dt^2" : "the error does NOT fall as dt^2");
    return is_second_order ? EXIT_SUCCESS : EXIT_FAILURE;
}
