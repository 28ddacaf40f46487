#ifndef CHECK_H
#define CHECK_H

#include <lebwohl.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define GIVES(expected, call) check_status((expected), (call), #call, __FILE__, __LINE__)
#define OK(call) GIVES(LL_OK, call)

static inline void check(int holds, const char *text, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
        exit(EXIT_FAILURE);
    }
}

static inline void check_status(ll_status expected, ll_status status, const char *text, const char *file, int line) {
    if (status != expected) fprintf(stderr, "status %d: %s\n", (int)status, ll_status_message(status));
    check(status == expected, text, file, line);
}

static inline ll_config defaults(void) {
    ll_config config;
    OK(ll_config_init(&config, sizeof config));
    return config;
}

static inline ll_system *create(ll_config config) {
    ll_system *system = NULL;
    OK(ll_create(&config, &system));
    return system;
}

static inline ll_observables observe(const ll_system *system) {
    ll_observables state;
    OK(ll_observe(system, &state, sizeof state));
    return state;
}

// Quartic bonds have no over-relaxation.
static inline void overrelax(ll_system *system, int64_t sweeps) {
    ll_config config;
    OK(ll_get_config(system, &config, sizeof config));
    GIVES(config.p4 ? LL_ERROR_QUARTIC_OVERRELAXATION : LL_OK, ll_overrelax(system, sweeps));
}

// Every model and integrator, and a quadratic and a quartic bond with all their terms, in both precisions.
enum { METHODS = 14 };

static inline ll_config method(int number) {
    ll_config config = defaults();
    config.precision = number % 2 ? LL_PRECISION_F64 : LL_PRECISION_F32;
    config.model = number / 2 ? LL_MODEL_LEBWOHL_LASHER : LL_MODEL_HEISENBERG;
    if (number < 10) config.integrator = number / 2;
    else config.chirality = 0.3, config.elastic[1] = 0.8;
    if (number >= 12) config.p4 = 0.1, config.elastic[2] = 1.1;
    return config;
}

#endif
