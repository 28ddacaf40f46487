// One 128x128x128 lattice on all ranks, against an independent run on each. `make bench-ranks` runs it.
#include <lebwohl_mpi.h>

enum { SIDE = 128, UPDATES = 16, ROUNDS = 25 };

static void check(ll_status status) {
    if (status != LL_OK) {
        fprintf(stderr, "lebwohl: %s\n", ll_status_message(status));
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
}

// Keeps the least time in which all ranks made `calls` calls.
static void time_calls(ll_system *system, int is_metropolis, int calls, double *best) {
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    for (int call = 0; call < calls; call++)
        check(is_metropolis ? ll_metropolis(system, 1.1, UPDATES) : ll_step(system, 0.01, UPDATES));
    MPI_Barrier(MPI_COMM_WORLD);
    const double seconds = MPI_Wtime() - start;
    if (seconds < *best) *best = seconds;
}

int main(int count, char **arguments) {
    const char *names[] = {"32123", "conic", "metropolis"};
    int rank, ranks;
    MPI_Init(&count, &arguments);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (rank == 0) printf("%-12s%8d ranks ns%6d independent ns%12s\n", "128x128x128", ranks, ranks, "ratio");
    for (int method = 0; method < 3; method++) {
        ll_config config;
        ll_system *shared = NULL, *own = NULL;
        check(ll_config_init(&config, sizeof config));
        config.size[0] = config.size[1] = config.size[2] = SIDE;
        config.integrator = method == 1 ? LL_INTEGRATOR_CONIC : LL_INTEGRATOR_32123;
        check(ll_mpi_create(&config, MPI_COMM_WORLD, &shared));
        check(ll_create(&config, &own));
        double together = 1e9, apart = 1e9;
        for (int round = 0; round < ROUNDS; round++) {
            time_calls(shared, method == 2, ranks, &together);
            time_calls(own, method == 2, 1, &apart);
        }
        const double per_update = 1e9 / ((double)SIDE * SIDE * SIDE * UPDATES * ranks);
        if (rank == 0)
            printf("%-12s%17.3f%21.3f%10.0f %%\n", names[method], together * per_update, apart * per_update,
                   100 * apart / together);
        ll_destroy(shared);
        ll_destroy(own);
    }
    return MPI_Finalize();
}
