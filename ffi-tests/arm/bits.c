// `bits write FILE` saves runs of every method, halfway and at their ends. `bits check FILE`, on another
// processor, makes the same runs afresh and from the halfway checkpoints, and must find the same bytes.
// `bits count METHOD SWEEPS` only sweeps, for a count of instructions.
#include "../c/check.h"
#include <string.h>

enum { SITES = 20 * 6 * 4 };
typedef struct { char halfway[1 << 16], end[1 << 16]; ll_observables state; double torques[3 * SITES], orders[SITES]; } record;
static record own, other;

static void move(ll_system *system) {
    OK(ll_metropolis(system, 0.9, 5));
    OK(ll_step(system, 0.01, 5));
    overrelax(system, 2);
    OK(ll_sample(system, 0.9, 2));
    OK(ll_langevin(system, 0.9, 0.2, 0.02, 3));
}

static void finish(ll_system *system) {
    move(system);
    OK(ll_save(system, own.end, sizeof own.end));
    OK(ll_torques_and_energies(system, own.torques, NULL, SITES));
    OK(ll_local_order(system, own.orders, NULL, SITES));
    own.state = observe(system);
}

static int count(int number, int sweeps) {
    ll_config config = defaults();
    config.size[0] = config.size[1] = 32, config.size[2] = 2;
    config.integrator = number == 1 ? LL_INTEGRATOR_CONIC : LL_INTEGRATOR_32123;
    ll_system *system = create(config);
    return number < 2 ? ll_step(system, 0.01, sweeps) : number == 2 ? ll_metropolis(system, 1.1, sweeps) : ll_overrelax(system, sweeps);
}

int main(int argc, char **argv) {
    if (argc == 4) return count(atoi(argv[2]), atoi(argv[3]));
    const int writes = argc == 3 && !strcmp(argv[1], "write");
    FILE *file = argc == 3 ? fopen(argv[2], writes ? "wb" : "rb") : NULL;
    CHECK(file != NULL);
    for (int number = 0; number < 2 * METHODS; number++) {
        ll_config config = method(number / 2);
        config.size[0] = 20, config.size[1] = 6, config.size[2] = 4, config.confined = number % 2;
        ll_system *system = create(config);
        int32_t kinds[SITES];
        for (int site = 0; site < SITES; site++) kinds[site] = site % 7 % 3;
        if (config.confined) OK(ll_set_sites(system, kinds, NULL, SITES));
        memset(&own, 0, sizeof own);
        move(system);
        OK(ll_save(system, own.halfway, sizeof own.halfway));
        finish(system);
        if (writes) {
            CHECK(fwrite(&own, sizeof own, 1, file) == 1);
        } else {
            CHECK(fread(&other, sizeof other, 1, file) == 1 && !memcmp(&own, &other, sizeof own));
            OK(ll_restore(system, other.halfway, sizeof other.halfway));
            finish(system);
            CHECK(!memcmp(&own, &other, sizeof own));
        }
        ll_destroy(system);
    }
    return fclose(file);
}
