// The study layer. It writes the CSV of three jobs, which the Makefile compares with the tool's.
#include "check.h"
#include <fenv.h>
#include <lebwohl_study.h>
#include <math.h>
#include <string.h>

#define REFUSED(words, call) (GIVES(LL_ERROR_STUDY, call), CHECK(strstr(ll_study_message(), words) != NULL))

static const char FILM[] = "size = [4, 4, 7]\ngeometry = 'hybrid'\nseed = 5\ntemperature = 0.6\n"
                           "sampler = 'overrelax'\nsteps = 4000\nprofile = true\naverage = true\n";

static ll_system *build(const char *job) {
    ll_system *system = NULL;
    OK(ll_build(job, &system));
    return system;
}

static ll_average average(const ll_result *result, const char *name) {
    ll_average mean;
    OK(ll_result_average(result, name, &mean));
    return mean;
}

// A series with the correlation 0.9 between neighbours has the correlation time 9.5.
static void estimates(void) {
    enum { COUNT = 100000 };
    static double series[COUNT];
    uint64_t state = 1;
    for (int index = 1; index < COUNT; index++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        series[index] = 0.9 * series[index - 1] + (state >> 63 ? 1 : -1);
    }
    ll_average mean;
    OK(ll_estimate(series, COUNT, &mean));
    CHECK(fabs(mean.correlation_time / 9.5 - 1) < 0.2 && fabs(mean.error * sqrt(COUNT) / 10 - 1) < 0.1);
    CHECK(fabs(mean.value) < 4 * mean.error && mean.is_reliable);
    OK(ll_estimate(series, 100, &mean));
    CHECK(!mean.is_reliable);
    series[7] = NAN;
    REFUSED("NaN", ll_estimate(series, COUNT, &mean));
    REFUSED("empty", ll_estimate(series, 0, &mean));
}

static void a_film(void) {
    ll_system *system = build(FILM);
    ll_result *result, *own;
    CHECK(fesetround(FE_UPWARD) == 0);
    CHECK(feclearexcept(FE_ALL_EXCEPT) == 0);
    OK(ll_run(system, FILM, &result));
    CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
    CHECK(fegetround() == FE_UPWARD && fesetround(FE_TONEAREST) == 0);
    OK(ll_run(NULL, FILM, &own));
    CHECK(average(result, "order").value == average(own, "order").value && average(result, "order").error > 0);
    CHECK(strstr(ll_result_summary(result), "energy") != NULL);

    const double *values;
    size_t count;
    OK(ll_result_column(result, "energy", &values, &count));
    CHECK(count > 10 && values[count - 1] == observe(system).energy);
    OK(ll_result_column(result, "profile.tilt", &values, &count));
    CHECK(count >= 5 && values[0] < 30 && fabs(values[count - 1] - 90) < 30);
    ll_average mean;
    REFUSED("order", ll_result_average(result, "odrer", &mean));
    REFUSED("profile", ll_result_column(result, "spectrum.power", &values, &count));
    REFUSED(".csv or .svg", ll_result_save(result, NULL, "film.txt"));
    REFUSED("cannot write", ll_result_save(result, NULL, "nowhere/film.csv"));
    OK(ll_result_save(result, NULL, "run.csv"));
    OK(ll_result_save(result, "profile", "profile.svg"));
    OK(ll_result_save(result, "average", "average.vtk"));
    ll_result_destroy(result);
    ll_result_destroy(own);

    // A refusal leaves the system and the output alone.
    const double energy = observe(system).energy;
    result = NULL;
    REFUSED("line 2", ll_run(system, "steps = 10\nstpes = 3", &result));
    REFUSED("another `size`", ll_run(system, "size = 8", &result));
    CHECK(ll_run(system, "dt = 5.0", &result) != LL_OK && result == NULL && observe(system).energy == energy);
    OK(ll_run(system, "steps = 40\nevery = 1\nequilibrate = 0\ntemperature = 2.0\nsampler = 'metropolis'", &result));
    CHECK(*ll_result_warnings(result) != 0);
    ll_result_destroy(result);
    ll_destroy(system);
}

static void states(void) {
    ll_system *system = build("size = 6\ngeometry = 'droplet'\nprecision = 'f64'");
    OK(ll_metropolis(system, 0.5, 10));
    ll_config config;
    OK(ll_get_config(system, &config, sizeof config));
    const char *names[] = {"state.csv", "state.dump.gz", "state.txt"};
    for (int index = 0; index < 3; index++) {
        ll_system *other = create(config);
        OK(ll_write(system, names[index]));
        OK(ll_read(other, names[index]));
        CHECK(observe(other).energy == observe(system).energy);
        ll_destroy(other);
    }
    ll_system *other = build("input = 'state.csv'\nprecision = 'f64'");
    CHECK(observe(other).energy == observe(system).energy);
    ll_destroy(other);
    OK(ll_write(system, "state.npy"));
    CHECK(strstr(ll_study_notes(), "pinned") != NULL);
    OK(ll_write(system, "state.png"));
    OK(ll_write(system, "state.svg"));
    CHECK(*ll_study_notes() == 0);

    other = create(defaults());
    ll_result *result;
    REFUSED("216 of 512 sites", ll_read(other, "state.csv"));
    REFUSED("absent.csv", ll_read(other, "absent.csv"));
    REFUSED("its own `coupling`", ll_run(other, "coupling = 1.0", &result));
    ll_destroy(other);
    REFUSED("replicas", ll_build("replicas = 2", &other));
    GIVES(LL_ERROR_NULL_POINTER, ll_build(NULL, &other));
    GIVES(LL_ERROR_NULL_POINTER, ll_write(NULL, "state.csv"));
    ll_destroy(system);
}

static int has_words(const char *path, const char *words) {
    char line[2000] = "";
    FILE *file = fopen(path, "r");
    CHECK(file != NULL && fgets(line, sizeof line, file) != NULL && fclose(file) == 0);
    return strstr(line, words) != NULL;
}

// A state keeps its cell's odd side and its walls, and no run writes over the file that it came from.
static void cells_in_files(void) {
    ll_system *system = build(FILM);
    const double energy = observe(system).energy;
    const char *names[] = {"film.csv", "film.npy"};
    for (int index = 0; index < 2; index++) {
        OK(ll_write(system, names[index]));
        OK(ll_read(system, names[index]));
        CHECK(observe(system).energy == energy && (*ll_study_notes() != 0) == index);
    }
    ll_destroy(system);
    ll_result *result;
    system = build("input = 'film.csv'");
    REFUSED("two files", ll_run(system, "steps = 20\noutput = 'film.csv'", &result));
    ll_destroy(system);
}

// A study goes by the system as it is now, and says so.
static void changed_systems(void) {
    const double x[3] = {1, 0, 0}, y[3] = {0, 1, 0};
    ll_system *system = build("size = 4\nfield = 2.0\nfield_direction = [0, 1, 0]\nseed = 3\ntemperature = 0.3");
    ll_result *result;
    OK(ll_run(system, "steps = 0\nequilibrate = 0", &result));
    CHECK(strstr(ll_result_warnings(result), "`temperature` has no effect") != NULL);
    ll_result_destroy(result);
    OK(ll_set_field(system, x, 0));
    OK(ll_reseed(system, 77));
    OK(ll_scan(system, "through = 'field'\ntemperature = 1.5\nat = [0, 4]\nsteps = 200\noutput = 'field.csv'", &result));
    CHECK(fabs(observe(system).director[0]) > 0.95 && has_words("field.csv", "field_direction = [1.0, 0.0, 0.0]"));
    CHECK(has_words("field.csv", "seed = 77") && !has_words("field.csv", "field = 2"));
    ll_result_destroy(result);
    ll_destroy(system);

    system = build("size = 4\ngeometry = 'planar'");
    const ll_view all = {.count = {4, 4, 4}, .precision = LL_PRECISION_F64, .component_stride = 1};
    OK(ll_set_spins_in(system, &all, y));
    REFUSED("refit", ll_scan(system, "at = [0.1, 0.2]\nrefit = true", &result));
    ll_destroy(system);
}

static void other_studies(void) {
    const char scan[] = "size = [4, 4, 6]\ngeometry = 'planar'\nfrom = 0.5\nto = 0.9\npoints = 3\n";
    ll_system *system = build(scan);
    ll_result *result;
    OK(ll_scan(system, scan, &result));
    OK(ll_result_save(result, "", "scan.csv"));
    ll_result_destroy(result);
    ll_destroy(system);
    OK(ll_transition(NULL, "size = 6\nsweeps = 2000", &result));
    CHECK(fabs(average(result, "temperature").value - 1.13) < 0.05);
    OK(ll_result_save(result, NULL, "transition.csv"));
    ll_result_destroy(result);
    ll_result_destroy(NULL);
}

int main(void) {
    estimates();
    a_film();
    states();
    cells_in_files();
    changed_systems();
    other_studies();
    return 0;
}
