// No state or argument raises the exceptions that hosts trap. Where the C library can, they are trapped here too.
#define _GNU_SOURCE
#include "check.h"
#include <fenv.h>
#include <float.h>
#include <math.h>

enum { MAX_SITES = 240, STATES = 5, TRAPPED = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };
// ll_set_energy takes nine tenths of this test's time. Its sweeps are those of ll_brownian and ll_observe, which meet
// every lattice anyway. So under an emulator it is tried on the smallest ones only.
#ifdef EMULATED
enum { MAX_HEATED_SITES = 8 };
#else
enum { MAX_HEATED_SITES = MAX_SITES };
#endif
static double xyz[3 * MAX_SITES], numbers[9 * MAX_SITES], anchoring[MAX_SITES];
static int32_t kind[MAX_SITES];

static void set_state(ll_system *system, const int32_t size[3], size_t sites, int state) {
    for (size_t site = 0; site < sites; site++) {
        const size_t x = site % size[0], y = site / size[0] % size[1];
        const double choices[STATES][3] = {
            {0, 0, -1},
            {1, 1, 1},
            {(x + y) % 3 == 0, (x + y) % 3 == 1, (x + y) % 3 == 2}, // no field at all
            {1, 1e-17 * (double)x, 1e-9 * (double)y},
            {DBL_MAX * (double)(x % 2), -DBL_MIN, 0},
        };
        for (int axis = 0; axis < 3; axis++) xyz[3 * site + axis] = choices[state][axis];
    }
    OK(ll_set_spins(system, xyz, sites));
}

static void use(ll_system *system, size_t sites) {
    const int32_t periods[3] = {1, 2, 3};
    double dt;
    ll_observables state;
    OK(ll_max_time_step(system, &dt));
    const ll_status status = ll_observe(system, &state, sizeof state);
    CHECK(status == LL_ERROR_OVERFLOW || (status == LL_OK && isfinite(state.temperature) && isfinite(state.order)));
    GIVES(status, ll_torques_and_energies(system, numbers, NULL, sites));
    float floats[9 * MAX_SITES];
    const ll_status rounded = ll_torques_and_energies_f32(system, floats, floats + 3 * sites, sites);
    CHECK(rounded == LL_OK || rounded == LL_ERROR_OVERFLOW);
    OK(ll_get_spins_f32(system, floats, sites));
    floats[0] = FLT_MAX;
    OK(ll_set_spins_f32(system, floats, sites));
    floats[3 * sites - 1] = __builtin_nansf("");
    GIVES(LL_ERROR_SPIN_NOT_FINITE, ll_set_spins_f32(system, floats, sites));
    OK(ll_set_spins(system, xyz, sites));
    OK(ll_local_order(system, numbers, NULL, sites));
    int8_t pierced[3 * MAX_SITES];
    int64_t faces;
    OK(ll_defects(system, pierced, sites, &faces));
    OK(ll_order_p4(system, NULL, numbers));
    OK(ll_order_p4(system, xyz, numbers));
    const ll_status twisted = ll_stiffness_sums(system, numbers, numbers + 3);
    CHECK(twisted == LL_OK || twisted == LL_ERROR_OVERFLOW || twisted == LL_ERROR_DIRECTED_BOND);
    OK(ll_add_order_tensors(system, numbers, sites));
    OK(ll_order_mode(system, periods, numbers, numbers + 9));
    OK(ll_correlate(system, xyz, sites, numbers, numbers + 1));
    ll_relaxation end;
    OK(ll_relax(system, 0, 3, &end));
    OK(ll_sample(system, 1, 1));
    OK(ll_set_spins(system, xyz, sites));
    OK(ll_step(system, dt / 100, 1));
    OK(ll_step(system, -dt, 1));
    overrelax(system, 1);
    OK(ll_brownian(system, 0, dt, 1));
    OK(ll_metropolis(system, 0, 1));
    ll_minimize_magnetization(system);
    OK(ll_metropolis(system, DBL_MIN, 1));
    OK(ll_metropolis(system, DBL_MAX, 1));
    OK(ll_sample(system, 0, 1));
    OK(ll_sample(system, DBL_MAX, 1));
    OK(ll_langevin(system, 1e-3, 0.5, fmin(dt, 1), 1));
    OK(ll_step(system, dt, 2));
    if (sites > MAX_HEATED_SITES) return;
    const ll_status heated = ll_set_energy(system, status ? DBL_MAX : state.energy / 2);
    CHECK(heated == status || heated == LL_ERROR_ENERGY);
}

static void misuse(ll_system *system) {
    const double extremes[] = {NAN, INFINITY, -DBL_MAX, DBL_MAX}, z[3] = {0, 0, 1};
    for (int i = 0; i < 4; i++) {
        const double bad = extremes[i], vector[3] = {bad, bad, 0};
        ll_config configs[] = {defaults(), defaults(), defaults()};
        configs[0].p4 = configs[1].chirality = configs[2].elastic[0] = bad;
        for (int which = 0; which < 3; which++) CHECK(ll_workspace_size(&configs[which], &(size_t){0}));
        CHECK(ll_step(system, bad, 1) && ll_brownian(system, bad, bad, 1) && ll_langevin(system, bad, bad, bad, 1));
        const ll_particle particles[] = {{{0, 0, 0}, bad, 1}, {{0, 0, 0}, 1, bad}};
        for (int which = 0; which < 2; which++) CHECK(ll_set_particles(system, &particles[which], 1, 1));
        CHECK((ll_relax(system, bad, 0, &(ll_relaxation){0}) == LL_OK) == (i == 3));
        CHECK(ll_set_field(system, z, bad) && ll_flip_toward(system, vector) && ll_set_trial_angle(system, bad));
        CHECK((ll_align(system, vector) == LL_OK) == (i >= 2) && (ll_metropolis(system, bad, 0) == LL_OK) == (i == 3));
    }
}

// Centres on a site and far away, and the thinnest edge.
static void odd_particles(void) {
    ll_config config = defaults();
    config.confined = config.site_fields = 1;
    ll_system *system = create(config);
    const ll_particle particles[] = {{{3, 3, 3}, 1, 1e6}, {{DBL_MAX, -1e300, 0}, DBL_MIN, -1}, {{3, 3, 4}, 2, DBL_MIN}};
    const double edges[] = {1e-6, 4};
    double forces[9];
    for (int which = 0; which < 2; which++) {
        OK(ll_set_particles(system, particles, 3, edges[which]));
        OK(ll_particle_forces(system, particles, 3, edges[which], forces));
        OK(ll_sample(system, 1, 1));
    }
    CHECK(ll_set_particles(system, particles, 3, NAN) && ll_set_particles(system, particles, 3, DBL_MAX));
    ll_destroy(system);
}

// The strongest walls, behind a skin of ordinary ones. No free spin feels them, so the time step stays long.
static void hide_strong_walls(ll_system *system, const int32_t size[3], size_t sites) {
    int32_t kinds[MAX_SITES];
    double strengths[MAX_SITES];
    for (size_t site = 0; site < sites; site++) {
        const int x = (int)site % size[0];
        kinds[site] = x < 2 ? LL_SITE_FREE : LL_SITE_PINNED;
        strengths[site] = x > 2 && x + 1 < size[0] ? 1e6 : 1;
    }
    OK(ll_set_sites(system, kinds, strengths, sites));
}

static void run(ll_config config) {
    const size_t sites = (size_t)config.size[0] * config.size[1] * config.size[2];
    const double direction[3] = {1, 0, 0};
    ll_system *system;
    config.confined = 1;
    config.site_fields = config.model == LL_MODEL_LEBWOHL_LASHER;
    const ll_status status = ll_create(&config, &system);
    if (status == LL_ERROR_BACKEND_UNAVAILABLE) return;
    OK(status);
    for (int state = 0; state < 2 * STATES; state++) {
        if (state == STATES) OK(ll_set_sites(system, kind, anchoring, sites));
        if (state == STATES + 2) OK(ll_set_field(system, direction, -3));
        if (state == STATES + 3 && config.site_fields) OK(ll_set_site_fields(system, numbers, sites));
        set_state(system, config.size, sites, state % STATES);
        use(system, sites);
        for (size_t i = 0; i < 9 * sites; i++) numbers[i] = (double)(i % 7);
    }
    hide_strong_walls(system, config.size, sites);
    use(system, sites);
    misuse(system);
    ll_destroy(system);
}

int main(void) {
    const int32_t sizes[][3] = {{6, 6, 6}, {10, 6, 4}, {2, 2, 2}, {6, 6, 1}, {38, 1, 1}, {1, 1, 1}};
    const double couplings[] = {1, 0, -DBL_MAX, 1e99, DBL_MIN};
    for (int site = 0; site < MAX_SITES; site++) kind[site] = site % 3, anchoring[site] = site % 2 ? 1e6 : -0.5;
    feclearexcept(FE_ALL_EXCEPT);
#ifdef __GLIBC__
    feenableexcept(TRAPPED);
#endif
    odd_particles();
    for (int i = 0; i < METHODS * 3 * 6 * 5; i++) {
        ll_config config = method(i % METHODS);
        config.backend = 1 + i / METHODS % 3;
        for (int axis = 0; axis < 3; axis++) config.size[axis] = sizes[i / METHODS / 3 % 6][axis];
        config.coupling = couplings[i / METHODS / 18];
        run(config);
    }
    CHECK(!fetestexcept(TRAPPED) && fegetround() == FE_TONEAREST);
    return 0;
}
