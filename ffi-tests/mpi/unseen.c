// A checkpoint file that one rank cannot see is an error on all, and no hang.
#define _POSIX_C_SOURCE 200809L
#include "../c/check.h"
#include <lebwohl_mpi.h>
#include <sys/stat.h>
#include <unistd.h>

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    const ll_config config = defaults();
    ll_system *system;
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    OK(ll_mpi_create(&config, MPI_COMM_WORLD, &system));
    OK(ll_mpi_save(system, MPI_COMM_WORLD, "seen"));
    if (rank == 1) CHECK(!mkdir("elsewhere", 0700) && !chdir("elsewhere"));
    GIVES(LL_ERROR_FILE, ll_mpi_restore(system, MPI_COMM_WORLD, "seen"));
    GIVES(LL_ERROR_FILE, ll_mpi_save(system, MPI_COMM_WORLD, "seen"));
    ll_destroy(system);
    return MPI_Finalize();
}
