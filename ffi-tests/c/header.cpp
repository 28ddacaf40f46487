// The header is clean C++, and its names link.
#include <lebwohl.h>
#include <memory>

int main() {
    ll_config config;
    ll_system *made = nullptr;
    if (ll_config_init(&config, sizeof config) != LL_OK || ll_create(&config, &made) != LL_OK) return 1;
    const std::unique_ptr<ll_system, decltype(&ll_destroy)> system(made, ll_destroy);
    return ll_step(system.get(), 1.0, 1) == LL_ERROR_TIME_STEP_TOO_LARGE ? 0 : 1;
}
