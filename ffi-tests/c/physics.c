// Each call and constant does what the header says. The argument is the folder of the known answers.
#include "check.h"
#include <math.h>
#include <stddef.h>
#include <string.h>

enum { SITES = 512 };
static double start[3 * SITES], exact[3 * SITES], spins[3 * SITES], other[3 * SITES];

static void read_state(const char *folder, const char *name, double *xyz) {
    char line[4096];
    snprintf(line, sizeof line, "%s/%s", folder, name);
    FILE *file = fopen(line, "r");
    CHECK(file != NULL);
    int x, y, z, rows = 0;
    double s[3];
    while (fgets(line, sizeof line, file))
        if (sscanf(line, "%d %d %d %lf %lf %lf", &x, &y, &z, s, s + 1, s + 2) == 6) {
            memcpy(xyz + 3 * (x + 8 * (y + 8 * z)), s, sizeof s);
            rows++;
        }
    CHECK(rows == SITES && fclose(file) == 0);
}

static double distance_from_exact(ll_config config) {
    ll_system *system = create(config);
    OK(ll_set_spins(system, start, SITES));
    const ll_observables state = observe(system);
    CHECK(fabs(state.energy + 2.189399903142) < 1e-6 && fabs(state.order - 0.812636707380) < 1e-6);
    CHECK(fabs(state.torque_squared - 18.796007585073) < 1e-5 && fabs(state.laplacian + 12 * state.energy) < 1e-9);
    CHECK(fabs(state.magnetization[0] - 0.013599896537) < 1e-6);
    OK(ll_step(system, 0.01, 40));
    OK(ll_get_spins(system, spins, SITES));
    ll_destroy(system);
    double sum = 0;
    for (int i = 0; i < 3 * SITES; i++) sum += (spins[i] - exact[i]) * (spins[i] - exact[i]);
    return sqrt(sum / SITES);
}

static void trajectories(void) {
    const int32_t backends[] = {LL_BACKEND_PORTABLE, LL_BACKEND_AVX2, LL_BACKEND_AVX512};
    const char *names[] = {"portable", "avx2", "avx512"};
    for (int i = 0; i < 6; i++) {
        ll_config config = defaults();
        config.backend = backends[i / 2];
        config.precision = i % 2 ? LL_PRECISION_F64 : LL_PRECISION_F32;
        ll_system *system = NULL;
        if (ll_create(&config, &system) == LL_ERROR_BACKEND_UNAVAILABLE && i >= 2) continue;
        int32_t running;
        OK(ll_get_backend(system, &running));
        CHECK(strcmp(ll_backend_name(running), names[i / 2]) == 0);
        OK(ll_get_spins(system, spins, SITES));
        CHECK(((float)spins[0] == spins[0]) == (config.precision == LL_PRECISION_F32));
        ll_destroy(system);

        config.integrator = LL_INTEGRATOR_32123;
        CHECK(fabs(distance_from_exact(config) - 5.6e-4) < 6e-6);
        config.integrator = LL_INTEGRATOR_CONIC;
        CHECK(fabs(distance_from_exact(config) - 7.9e-4) < 6e-6);
        config.order = 4;
        CHECK(distance_from_exact(config) < 5e-6);
    }
}

static void sampling(void) {
    ll_system *system = create(defaults());
    const double z[3] = {0, 0, 2}, target[3] = {0, 0, 0.25};
    double rate, c1, c2;
    OK(ll_align(system, z));
    CHECK(observe(system).director[2] == 1 && observe(system).order_tensor[8] == 1);
    OK(ll_metropolis(system, 0.5, 100));
    OK(ll_acceptance(system, &rate));
    const double energy = observe(system).energy;
    CHECK(rate > 0.3 && rate < 0.7 && fabs(energy + 2.454) < 0.1);
    OK(ll_get_spins(system, spins, SITES));
    OK(ll_flip_toward(system, target));
    OK(ll_correlate(system, spins, SITES, &c1, &c2));
    CHECK(fabs(observe(system).magnetization[2] - 0.25) < 1e-3 && c1 < 0.5 && fabs(c2 - 1) < 1e-6);
    OK(ll_minimize_magnetization(system));
    OK(ll_overrelax(system, 3));
    CHECK(fabs(observe(system).energy - energy) < 1e-5);
    OK(ll_brownian(system, 0, 0.01, 100));
    CHECK(observe(system).energy < -2.99);
    OK(ll_langevin(system, 3.0, 1.0, 0.01, 100));
    CHECK(observe(system).energy > -0.5);
    OK(ll_align(system, z));
    OK(ll_sample(system, 0.5, 100));
    CHECK(fabs(observe(system).energy + 2.454) < 0.1);
    OK(ll_randomize(system));
    CHECK(observe(system).order < 0.1);
    ll_destroy(system);
}

// One free spin at 45 degrees to z, between an empty site and a pinned one along z.
static void walls_and_fields(void) {
    ll_config config = defaults();
    config.size[0] = 4, config.size[1] = config.size[2] = 1;
    config.confined = config.site_fields = 1;
    config.precision = LL_PRECISION_F64;
    ll_system *system = create(config);
    const double xyz[] = {1, 0, 0, 1, 0, 1, 0, 0, 1, 0, 1, 0}, anchoring[] = {0, 0, 2, 0}, z[] = {0, 0, 1};
    const int32_t kind[] = {LL_SITE_EMPTY, LL_SITE_FREE, LL_SITE_PINNED, LL_SITE_EMPTY}, periods[] = {1, 0, 0};
    double tensors[4 * 9] = {0}, torques[12], energies[4], orders[4], real[9], imaginary[9], dt;
    OK(ll_set_spins(system, xyz, 4));
    OK(ll_set_sites(system, kind, NULL, 4));
    CHECK(fabs(observe(system).energy + 0.25) < 1e-12);
    OK(ll_set_sites(system, kind, anchoring, 4));
    OK(ll_set_field(system, z, 3));
    OK(ll_max_time_step(system, &dt));
    OK(ll_torques_and_energies(system, torques, energies, 4));
    CHECK(fabs(dt - 0.15) < 1e-12 && fabs(energies[1] + 1.25) < 1e-12 && fabs(torques[4] + 7.5) < 1e-12);
    tensors[9 + 8] = 15;
    OK(ll_set_site_fields(system, tensors, 4));
    CHECK(fabs(observe(system).energy) < 1e-12);
    OK(ll_set_site_fields(system, NULL, 0));
    CHECK(fabs(observe(system).energy + 1.25) < 1e-12);
    OK(ll_local_order(system, orders, NULL, 4));
    OK(ll_order_mode(system, periods, real, imaginary));
    CHECK(fabs(orders[1] - 1) < 1e-12 && orders[2] == 0 && fabs(real[2]) < 1e-12 && fabs(imaginary[2] + 0.75) < 1e-12);
    ll_destroy(system);
}

static void checkpoints_threads_and_workspaces(void) {
    for (int number = 0; number < METHODS; number++) {
        ll_config config = method(number);
        ll_system *first = create(config), *second;
        size_t bytes, needed;
        OK(ll_metropolis(first, 1.0, 2));
        OK(ll_checkpoint_size(first, &bytes));
        char *buffer = malloc(bytes);
        OK(ll_save(first, buffer, bytes));

        OK(ll_checkpoint_config(buffer, bytes, &config, sizeof config));
        config.threads = 2;
        OK(ll_workspace_size(&config, &needed));
        char *workspace = malloc(needed + number);
        OK(ll_init(&config, workspace + number, needed, &second));
        OK(ll_restore(second, buffer, bytes));
        OK(ll_langevin(first, 1.0, 0.1, 0.01, 2));
        OK(ll_langevin(second, 1.0, 0.1, 0.01, 2));
        OK(ll_get_spins(first, spins, SITES));
        OK(ll_get_spins(second, other, SITES));
        CHECK(memcmp(spins, other, sizeof spins) == 0);
        ll_destroy(first);
        ll_destroy(second);
        free(workspace);
        free(buffer);
    }
}

static void polar_bonds_rotors_and_strengths(void) {
    const double x[3] = {1, 0, 0}, z[3] = {0, 0, 1};
    ll_config config = defaults();
    config.p1 = 0.25, config.flexo = 0.5, config.components = 2, config.confined = 1;
    ll_system *system = create(config);
    for (int site = 0; site < SITES; site++) other[site] = 2;
    OK(ll_align(system, x));
    OK(ll_set_strengths(system, other, SITES));
    OK(ll_set_polar_field(system, x, 0.5));
    CHECK(fabs(observe(system).energy + 3 * 4 * 1.25 + 0.5) < 1e-5);
    GIVES(LL_ERROR_OUT_OF_PLANE, ll_align(system, z));
    GIVES(LL_ERROR_ROTOR_DYNAMICS, ll_step(system, 0.001, 1));
    GIVES(LL_ERROR_POLAR_FLIP, ll_minimize_magnetization(system));
    ll_destroy(system);

    // A caller whose header ends before these fields gets the model that it knows.
    config.struct_size = offsetof(ll_config, p1);
    system = create(config);
    OK(ll_align(system, z));
    CHECK(observe(system).energy == -3);
    ll_destroy(system);
}

static void molecules(void) {
    const double z[3] = {0, 0, 1};
    ll_config config = defaults();
    config.biaxial[0] = 0.25, config.biaxial[1] = 0.125;
    ll_system *system = create(config);
    OK(ll_align(system, z));
    OK(ll_get_spins(system, spins, SITES));
    for (int entry = 0; entry < 3 * SITES; entry++) other[entry] = entry % 3;
    OK(ll_set_molecules(system, spins, other, SITES));
    OK(ll_get_short_axes(system, other, SITES));
    CHECK(other[0] == 0 && other[1] == 1 && other[2] == 0);
    CHECK(fabs(observe(system).energy + 3 * (1 + 3 * 0.125)) < 1e-5 && fabs(observe(system).biaxial_order - 0.5) < 1e-6);
    GIVES(LL_ERROR_SHORT_AXIS, ll_set_molecules(system, spins, spins, SITES));
    GIVES(LL_ERROR_NULL_POINTER, ll_set_molecules(system, spins, NULL, SITES));
    GIVES(LL_ERROR_MOLECULE_DYNAMICS, ll_step(system, 0.001, 1));
    ll_destroy(system);

    config.struct_size = offsetof(ll_config, biaxial);
    system = create(config);
    GIVES(LL_ERROR_NO_MOLECULES, ll_get_short_axes(system, other, SITES));
    ll_destroy(system);
}

int main(int count, char **arguments) {
    CHECK(count == 2);
    read_state(arguments[1], "start-T0.7.txt", start);
    read_state(arguments[1], "exact-T0.7.txt", exact);
    trajectories();
    sampling();
    walls_and_fields();
    checkpoints_threads_and_workspaces();
    polar_bonds_rotors_and_strengths();
    molecules();
    return 0;
}
