// C's part in python/tests/test_origins.py. It takes the arguments of front.rs, and writes c.csv.

#include <lebwohl_study.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double Y[3] = {0, 1, 0};

static void check(ll_status status) {
    if (status == LL_OK) return;
    fprintf(stderr, "%s\n%s\n", ll_status_message(status), ll_study_message());
    exit(1);
}

static void save_and_restore(ll_system *system) {
    size_t bytes;
    check(ll_checkpoint_size(system, &bytes));
    void *buffer = malloc(bytes);
    check(ll_save(system, buffer, bytes));
    check(ll_restore(system, buffer, bytes));
    free(buffer);
}

int main(int count, char **words) {
    ll_system *system;
    ll_result *result;
    if (count < 4) return 2;
    check(ll_build(words[1], &system));
    for (int index = 2; index < count - 2; index++) {
        const char *change = words[index];
        if (!strcmp(change, "field")) check(ll_set_field(system, Y, 0.125));
        else if (!strcmp(change, "polar")) check(ll_set_polar_field(system, Y, 0));
        else if (!strcmp(change, "heat")) check(ll_metropolis(system, 1.5, 10));
        else if (!strcmp(change, "align")) check(ll_align(system, Y));
        else if (!strcmp(change, "reseed")) check(ll_reseed(system, 7));
        else if (!strcmp(change, "copy")) save_and_restore(system);
        else return 2;
    }
    check((strcmp(words[count - 2], "scan") ? ll_run : ll_scan)(system, words[count - 1], &result));
    check(ll_result_save(result, NULL, "c.csv"));
    ll_result_destroy(result);
    ll_destroy(system);
    return 0;
}
