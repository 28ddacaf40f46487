// Bad input gets its own status, and changes nothing.
#include "check.h"
#include <math.h>
#include <stddef.h>
#include <string.h>

enum { SITES = 512 };
static double xyz[9 * SITES];
static int32_t kind[SITES];
static char before[40000], after[sizeof before];

#define CONFIG_GIVES(expected, change)                     \
    do {                                                   \
        ll_config config = defaults();                     \
        ll_system *untouched = NULL;                       \
        change;                                            \
        GIVES(expected, ll_create(&config, &untouched));   \
        CHECK(untouched == NULL);                          \
    } while (0)

static void configs(void) {
    CONFIG_GIVES(LL_ERROR_SIZE_ODD, config.size[1] = 7);
    CONFIG_GIVES(LL_ERROR_SIZE_NOT_POSITIVE, config.size[2] = 0);
    CONFIG_GIVES(LL_ERROR_SIZE_NOT_POSITIVE, config.size[0] = -8);
    CONFIG_GIVES(LL_ERROR_SIZE_OVERFLOW, config.size[0] = config.size[1] = config.size[2] = INT32_MAX - 1);
    CONFIG_GIVES(LL_ERROR_OUT_OF_MEMORY, config.size[0] = config.size[1] = config.size[2] = 65536);
    CONFIG_GIVES(LL_ERROR_COUPLING, config.coupling = NAN);
    CONFIG_GIVES(LL_ERROR_UNKNOWN_MODEL, config.model = 2);
    CONFIG_GIVES(LL_ERROR_UNKNOWN_PRECISION, config.precision = -1);
    CONFIG_GIVES(LL_ERROR_UNKNOWN_INTEGRATOR, config.integrator = 5);
    CONFIG_GIVES(LL_ERROR_UNKNOWN_ORDER, config.order = 3);
    CONFIG_GIVES(LL_ERROR_UNKNOWN_BACKEND, config.backend = 4);
    CONFIG_GIVES(LL_ERROR_UNKNOWN_FLAG, config.confined = 2);
    CONFIG_GIVES(LL_ERROR_THREAD_COUNT, config.threads = -1);
    CONFIG_GIVES(LL_ERROR_HEISENBERG_INTEGRATOR, (config.model = LL_MODEL_HEISENBERG, config.integrator = LL_INTEGRATOR_12321));
    CONFIG_GIVES(LL_ERROR_BOND_TERM, config.chirality = NAN);
    CONFIG_GIVES(LL_ERROR_ELASTIC, config.elastic[0] = 4);
    CONFIG_GIVES(LL_ERROR_HEISENBERG_BOND, (config.model = LL_MODEL_HEISENBERG, config.p4 = 0.1));
    CONFIG_GIVES(LL_ERROR_QUARTIC_INTEGRATOR, (config.elastic[2] = 2, config.integrator = LL_INTEGRATOR_CONIC));
    CONFIG_GIVES(LL_ERROR_STRUCT_SIZE, config.struct_size = offsetof(ll_config, elastic) + sizeof(double));
    CONFIG_GIVES(LL_ERROR_STRUCT_SIZE, memset(&config, 0, sizeof config));

    ll_config config = defaults();
    ll_system *system = NULL;
    size_t bytes;
    OK(ll_workspace_size(&config, &bytes));
    GIVES(LL_ERROR_WORKSPACE_TOO_SMALL, ll_init(&config, before, bytes - 1, &system));
    GIVES(LL_ERROR_NULL_POINTER, ll_init(&config, NULL, bytes, &system));
    GIVES(LL_ERROR_NULL_POINTER, ll_create(NULL, &system));
    GIVES(LL_ERROR_NULL_POINTER, ll_create(&config, NULL));
    GIVES(LL_ERROR_NULL_POINTER, ll_create_slab(&config, NULL, &system));
    GIVES(LL_ERROR_NULL_POINTER, ll_workspace_size(&config, NULL));
    GIVES(LL_ERROR_NULL_POINTER, ll_config_init(NULL, sizeof config));
    GIVES(LL_ERROR_STRUCT_SIZE, ll_config_init(&config, sizeof config + 8));
    CHECK(system == NULL);
    ll_destroy(NULL);

    // What follows the struct of a caller from before p4 is none of the library's business.
    config.p4 = config.chirality = config.elastic[0] = NAN;
    OK(ll_config_init(&config, offsetof(ll_config, p4)));
    ll_system *older = create(config), *plain = create(defaults());
    CHECK(isnan(config.p4) && observe(older).energy == observe(plain).energy);
    ll_destroy(older);
    ll_destroy(plain);
}

static void calls(ll_system *system) {
    ll_observables state;
    const ll_status nulls[] = {
        ll_step(NULL, 0.01, 1), ll_metropolis(NULL, 1, 1), ll_acceptance(NULL, xyz), ll_acceptance(system, NULL),
        ll_observe(NULL, &state, sizeof state), ll_observe(system, NULL, sizeof state),
        ll_set_spins(system, NULL, SITES), ll_get_spins(system, NULL, SITES), ll_align(system, NULL),
        ll_flip_toward(system, NULL), ll_set_sites(system, NULL, xyz, SITES), ll_set_field(system, NULL, 1),
        ll_save(system, NULL, sizeof after), ll_restore(system, NULL, sizeof after), ll_checkpoint_size(system, NULL),
        ll_correlate(system, xyz, SITES, xyz, NULL), ll_order_mode(system, NULL, xyz, xyz),
        ll_get_planes(system, kind, NULL), ll_get_backend(system, NULL), ll_max_time_step(system, NULL),
    };
    for (size_t i = 0; i < sizeof nulls / sizeof *nulls; i++) GIVES(LL_ERROR_NULL_POINTER, nulls[i]);

    GIVES(LL_ERROR_SPIN_ZERO, ll_set_spins(system, xyz, SITES));
    GIVES(LL_ERROR_SITE_COUNT, ll_set_spins(system, xyz, SIZE_MAX));
    GIVES(LL_ERROR_SITE_COUNT, ll_get_spins(system, xyz, 3 * SITES));
    GIVES(LL_ERROR_SITE_COUNT, ll_set_sites(system, kind, NULL, 0));
    GIVES(LL_ERROR_SITE_COUNT, ll_set_site_fields(system, xyz, 1));
    GIVES(LL_ERROR_TIME_STEP_NOT_FINITE, ll_step(system, NAN, 1));
    GIVES(LL_ERROR_TIME_STEP_TOO_LARGE, ll_step(system, 0.126, 1));
    GIVES(LL_ERROR_TEMPERATURE, ll_metropolis(system, -1, 1));
    GIVES(LL_ERROR_NEGATIVE_COUNT, ll_step(system, 0.01, -1));
    GIVES(LL_ERROR_NEGATIVE_COUNT, ll_metropolis(system, 1, INT64_MIN));
    GIVES(LL_ERROR_NEGATIVE_COUNT, ll_overrelax(system, -1));
    GIVES(LL_ERROR_TEMPERATURE, ll_sample(system, -1, 1));
    GIVES(LL_ERROR_NEGATIVE_COUNT, ll_sample(system, 1, -1));
    GIVES(LL_ERROR_NULL_POINTER, ll_sample(NULL, 1, 1));
    GIVES(LL_ERROR_NULL_POINTER, ll_relax(system, 1e-5, 1, NULL));
    GIVES(LL_ERROR_NEGATIVE_COUNT, ll_relax(system, 1e-5, -1, &(ll_relaxation){0}));
    GIVES(LL_ERROR_NULL_POINTER, ll_set_particles(system, NULL, 1, 4));
    GIVES(LL_ERROR_NEGATIVE_COUNT, ll_brownian(system, 1, 0.01, -1));
    GIVES(LL_ERROR_NEGATIVE_COUNT, ll_langevin(system, 1, 1, 0.01, -1));
    GIVES(LL_ERROR_BUFFER_TOO_SMALL, ll_save(system, after, 200));
    GIVES(LL_ERROR_CHECKPOINT_TRUNCATED, ll_restore(system, before, 200));
    GIVES(LL_ERROR_NOT_A_CHECKPOINT, ll_restore(system, xyz, sizeof xyz));
    xyz[0] = NAN;
    GIVES(LL_ERROR_SPIN_NOT_FINITE, ll_set_spins(system, xyz, SITES));
    GIVES(LL_ERROR_ANCHORING, ll_set_sites(system, kind, xyz, SITES));
    GIVES(LL_ERROR_FIELD_STRENGTH, ll_set_site_fields(system, xyz, SITES));
    kind[0] = LL_SITE_PINNED, kind[SITES - 1] = 3;
    GIVES(LL_ERROR_UNKNOWN_SITE_KIND, ll_set_sites(system, kind, NULL, SITES));
}

// A program that was built when the structs were shorter.
static void an_older_caller(void) {
    const size_t config_size = offsetof(ll_config, confined), state_size = offsetof(ll_observables, laplacian);
    ll_config config;
    ll_observables state;
    config.confined = config.site_fields = -7;
    state.laplacian = state.temperature = -7;
    OK(ll_config_init(&config, config_size));
    ll_system *system = create(config);
    OK(ll_observe(system, &state, state_size));
    CHECK(config.confined == -7 && state.laplacian == -7 && state.torque_squared == observe(system).torque_squared);
    GIVES(LL_ERROR_STRUCT_SIZE, ll_observe(system, &state, 0));
    GIVES(LL_ERROR_NOT_CONFINED, ll_set_sites(system, kind, NULL, SITES));
    ll_destroy(system);
}

int main(void) {
    configs();
    ll_config config = defaults();
    config.confined = config.site_fields = 1;
    ll_system *system = create(config);
    OK(ll_save(system, before, sizeof before));
    calls(system);
    OK(ll_save(system, after, sizeof after));
    CHECK(memcmp(before, after, sizeof before) == 0);
    ll_destroy(system);
    an_older_caller();
    CHECK(strstr(ll_status_message(LL_ERROR_SIZE_ODD), "odd") && strstr(ll_status_message(-5), "unknown"));
    return 0;
}
