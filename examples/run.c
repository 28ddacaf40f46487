// The paper's run: 20,000 steps of 0.01 on an equilibrated 8x8x8 lattice. `make run` builds and runs it.
#include <lebwohl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { BLOCKS = 20, SAMPLES = 100, STEPS = 10, SITES = 8 * 8 * 8 };

static void check(ll_status status) {
    if (status != LL_OK) {
        fprintf(stderr, "lebwohl: %s\n", ll_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static void print_mean(const char *name, const double blocks[BLOCKS]) {
    double mean = 0, variance = 0;
    for (int i = 0; i < BLOCKS; i++) mean += blocks[i] / BLOCKS;
    for (int i = 0; i < BLOCKS; i++) variance += (blocks[i] - mean) * (blocks[i] - mean) / (BLOCKS - 1);
    printf("%-12s %9.5f +- %.5f\n", name, mean, sqrt(variance / BLOCKS));
}

int main(void) {
    ll_config config;
    ll_system *system;
    check(ll_config_init(&config, sizeof config));
    check(ll_create(&config, &system));

    check(ll_metropolis(system, 1.0, 5000));
    check(ll_minimize_magnetization(system)); // or the director precesses

    double energy[BLOCKS] = {0}, order[BLOCKS] = {0}, temperature[BLOCKS];
    const clock_t start = clock();
    for (int block = 0; block < BLOCKS; block++) {
        double torque_squared = 0, laplacian = 0;
        for (int sample = 0; sample < SAMPLES; sample++) {
            ll_observables now;
            check(ll_step(system, 0.01, STEPS));
            check(ll_observe(system, &now, sizeof now));
            energy[block] += now.energy / SAMPLES;
            order[block] += now.order / SAMPLES;
            torque_squared += now.torque_squared;
            laplacian += now.laplacian;
        }
        temperature[block] = torque_squared / laplacian;
    }
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;

    int32_t backend;
    check(ll_get_backend(system, &backend));
    printf("8x8x8, equilibrated at T = 1, then %d steps of 0.01 on that one energy shell\n", BLOCKS * SAMPLES * STEPS);
    print_mean("energy", energy);
    print_mean("order", order);
    print_mean("temperature", temperature);
    printf("%-12s %9s\n", "back end", ll_backend_name(backend));
    printf("%-12s %9.0f million site-steps per second\n", "speed", 1e-6 * SITES * BLOCKS * SAMPLES * STEPS / seconds);
    ll_destroy(system);
    return 0;
}
