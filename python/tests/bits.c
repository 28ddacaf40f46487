// Writes the checkpoint at the end of the run that test_fronts.py makes from the tool and from Python.
#include <lebwohl.h>
#include <stdio.h>

int main(void) {
    static char checkpoint[1 << 16];
    ll_config config;
    ll_system *system = NULL;
    size_t bytes = 0;
    ll_config_init(&config, sizeof config);
    config.seed = 7;
    config.chirality = 0.25;
    ll_status status = ll_create(&config, &system);
    if (!status) status = ll_metropolis(system, 0.9, 700);
    if (!status) status = ll_minimize_magnetization(system);
    if (!status) status = ll_step(system, 0.005, 900);
    if (!status) status = ll_checkpoint_size(system, &bytes);
    if (!status) status = ll_save(system, checkpoint, sizeof checkpoint);
    if (!status) fwrite(checkpoint, 1, bytes, stdout);
    ll_destroy(system);
    return status;
}
