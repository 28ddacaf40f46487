// Slabs give the bits of the whole lattice. It resumes from the files that a run on another number of
// ranks left in the current folder if there is an argument, and leaves its own.
#include "../c/check.h"
#include <lebwohl_mpi.h>
#include <math.h>

enum { NX = 6, NY = 4, NZ = 10, PLANE = NX * NY, SITES = PLANE * NZ };
static double whole_spins[3 * SITES], slab_spins[3 * SITES];
static int32_t kind[SITES];
static int rank, ranks;

static ll_config shaped(ll_config config) {
    config.size[0] = NX, config.size[1] = NY, config.size[2] = NZ;
    config.confined = 1;
    return config;
}

static void advance(ll_system *system) {
    OK(ll_metropolis(system, 0.9, 3));
    ll_minimize_magnetization(system);
    OK(ll_step(system, 0.02, 3));
    overrelax(system, 1);
    OK(ll_sample(system, 0.9, 2));
    OK(ll_set_energy(system, -1));
    OK(ll_langevin(system, 0.9, 0.3, 0.01, 2));
}

static void check_same(const ll_system *slab, const ll_system *whole) {
    int32_t first, planes;
    OK(ll_get_planes(slab, &first, &planes));
    OK(ll_get_spins(whole, whole_spins, SITES));
    OK(ll_get_spins(slab, slab_spins, (size_t)planes * PLANE));
    CHECK(memcmp(slab_spins, whole_spins + 3 * first * PLANE, 3 * sizeof(double) * planes * PLANE) == 0);
    const ll_observables states[] = {observe(slab), observe(whole)};
    CHECK(memcmp(states, states + 1, sizeof *states) == 0);
}

static void same_bits(int number, int resumes) {
    ll_config config = shaped(method(number));
    ll_system *whole = create(config), *slab;
    int32_t first, planes;
    char path[32];
    config.threads = 1 + rank % 2;
    if (number % 4 < 2) OK(ll_mpi_create(&config, MPI_COMM_WORLD, &slab));
    else OK(ll_mpi_create_slab(&config, MPI_COMM_WORLD, rank == 0 ? NZ - (ranks - 1) : 1, &slab));
    check_same(slab, whole);
    if (number % 3 == 0) {
        OK(ll_get_planes(slab, &first, &planes));
        OK(ll_set_sites(whole, kind, NULL, SITES));
        OK(ll_set_sites(slab, kind + first * PLANE, NULL, (size_t)planes * PLANE));
    }
    snprintf(path, sizeof path, "method-%d.ckpt", number);
    advance(whole);
    if (resumes) OK(ll_mpi_restore(slab, MPI_COMM_WORLD, path));
    else advance(slab);
    OK(ll_mpi_save(slab, MPI_COMM_WORLD, path));
    advance(whole);
    advance(slab);
    check_same(slab, whole);
    ll_destroy(slab);
    ll_destroy(whole);
}

// A polar field and strengths make the header longer than the system that restores expects.
static void longer_header(void) {
    const double direction[3] = {1, 2, 2};
    ll_config config = shaped(defaults());
    ll_system *whole = create(config), *slab;
    int32_t first, planes;
    double strengths[SITES];
    for (int site = 0; site < SITES; site++) strengths[site] = 0.5 * (site % 5);
    OK(ll_mpi_create(&config, MPI_COMM_WORLD, &slab));
    OK(ll_get_planes(slab, &first, &planes));
    OK(ll_set_strengths(whole, strengths, SITES));
    OK(ll_set_strengths(slab, strengths + first * PLANE, (size_t)planes * PLANE));
    OK(ll_set_polar_field(whole, direction, 0.3));
    OK(ll_set_polar_field(slab, direction, 0.3));
    OK(ll_mpi_save(slab, MPI_COMM_WORLD, "polar.ckpt"));
    ll_destroy(slab);
    OK(ll_mpi_create(&config, MPI_COMM_WORLD, &slab));
    OK(ll_mpi_restore(slab, MPI_COMM_WORLD, "polar.ckpt"));
    OK(ll_sample(whole, 0.9, 3));
    OK(ll_sample(slab, 0.9, 3));
    check_same(slab, whole);
    ll_destroy(slab);
    ll_destroy(whole);
}

static void molecules(void) {
    ll_config config = shaped(defaults());
    config.biaxial[0] = 0.25, config.biaxial[1] = 0.125;
    ll_system *whole = create(config), *slab;
    OK(ll_mpi_create(&config, MPI_COMM_WORLD, &slab));
    OK(ll_sample(slab, 0.9, 3));
    OK(ll_mpi_save(slab, MPI_COMM_WORLD, "molecules.ckpt"));
    OK(ll_randomize(slab));
    OK(ll_mpi_restore(slab, MPI_COMM_WORLD, "molecules.ckpt"));
    OK(ll_sample(slab, 0.9, 2));
    OK(ll_sample(whole, 0.9, 5));
    check_same(slab, whole);
    ll_destroy(slab);
    ll_destroy(whole);
}

// All ranks move the same particles, through relaxed spins, and go on from a checkpoint.
static void particles(void) {
    ll_config config = defaults();
    config.size[0] = config.size[1] = config.size[2] = 10;
    config.confined = config.site_fields = 1;
    ll_system *systems[2] = {create(config)};
    ll_particle pairs[2][2] = {{{{2.2, 3, 9.6}, 2, 1}, {{5, 4.4, 3}, 2.5, -1}}};
    double forces[2][6];
    ll_relaxation ends[2];
    memcpy(pairs[1], pairs[0], sizeof pairs[0]);
    OK(ll_mpi_create(&config, MPI_COMM_WORLD, &systems[1]));
    for (int round = 0; round < 3; round++) {
        for (int which = 0; which < 2; which++) {
            OK(ll_set_particles(systems[which], pairs[which], 2, 3));
            OK(ll_relax(systems[which], 1e-3, 50, &ends[which]));
        }
        OK(ll_mpi_save(systems[1], MPI_COMM_WORLD, "particles.ckpt"));
        OK(ll_set_particles(systems[1], NULL, 0, 3));
        OK(ll_mpi_restore(systems[1], MPI_COMM_WORLD, "particles.ckpt"));
        for (int which = 0; which < 2; which++) {
            OK(ll_particle_forces(systems[which], pairs[which], 2, 3, forces[which]));
            for (int part = 0; part < 6; part++) pairs[which][part / 3].centre[part % 3] += 0.01 * forces[which][part];
        }
        CHECK(memcmp(forces[0], forces[1], sizeof forces[0]) == 0 && forces[0][0] != 0);
        CHECK(ends[0].sweeps == ends[1].sweeps && ends[0].largest_torque == ends[1].largest_torque);
    }
    pairs[1][1].radius += 0.1 * (rank % 2);
    GIVES(ranks > 1 ? LL_ERROR_RANKS_DISAGREE : LL_OK, ll_set_particles(systems[1], pairs[1], 2, 3));
    ll_destroy(systems[0]);
    ll_destroy(systems[1]);
}

static void one_bad_rank(void) {
    const int is_bad = rank == ranks - 1;
    ll_config config = shaped(defaults());
    ll_system *slab = NULL;
    ll_observables state;
    config.model = is_bad ? 9 : 0;
    GIVES(LL_ERROR_UNKNOWN_MODEL, ll_mpi_create(&config, MPI_COMM_WORLD, &slab));
    config.model = 0;
    GIVES(LL_ERROR_NULL_POINTER, ll_mpi_create(is_bad ? NULL : &config, MPI_COMM_WORLD, &slab));
    GIVES(LL_ERROR_SLAB, ll_mpi_create_slab(&config, MPI_COMM_WORLD, 1, &slab));
    OK(ll_mpi_create(&config, MPI_COMM_WORLD, &slab));
    GIVES(LL_ERROR_NEGATIVE_COUNT, ll_step(slab, 0.01, is_bad ? -1 : 1));
    GIVES(LL_ERROR_TEMPERATURE, ll_metropolis(slab, is_bad ? NAN : 1, 1));
    GIVES(LL_ERROR_NULL_POINTER, ll_observe(slab, is_bad ? NULL : &state, sizeof state));
    GIVES(ranks > 1 ? LL_ERROR_RANKS_DISAGREE : LL_OK, ll_step(slab, 0.01, rank));
    GIVES(LL_ERROR_FILE, ll_mpi_restore(slab, MPI_COMM_WORLD, "missing.ckpt"));
    GIVES(LL_ERROR_FILE, ll_mpi_save(slab, MPI_COMM_WORLD, "missing/folder.ckpt"));
    GIVES(LL_ERROR_CHECKPOINT_SETTINGS, ll_mpi_restore(slab, MPI_COMM_WORLD, "method-1.ckpt"));
    OK(ll_step(slab, 0.01, 1));
    ll_destroy(slab);
}

int main(int count, char **arguments) {
    int provided;
    MPI_Init_thread(&count, &arguments, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    for (int site = 0; site < SITES; site++) kind[site] = site % 7 < 3 ? site % 7 : LL_SITE_FREE;
    for (int number = 0; number < METHODS; number++) same_bits(number, count > 1);
    longer_header();
    molecules();
    particles();
    one_bad_rank();
    return MPI_Finalize();
}
