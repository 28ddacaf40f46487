#include <lebwohl.h>

int main(void) {
    ll_config config;
    ll_system *system;
    ll_observables state;
    if (ll_config_init(&config, sizeof config) || ll_create(&config, &system) || ll_metropolis(system, 0.7, 20) ||
        ll_step(system, 0.01, 2) || ll_observe(system, &state, sizeof state))
        return 1;
    ll_destroy(system);
    return state.energy < -0.8 ? 0 : 1;
}
