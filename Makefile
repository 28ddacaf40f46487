# make               the static and the shared library, in target/lib (STUDY=0 for the kernel alone)
# make install       those, the headers, and the files for pkg-config and CMake (PREFIX, LIBDIR, DESTDIR)
# make run           a short example in C, on the kernel alone
# make bare          the static library for freestanding programs, in target/lib/bare (TARGET for another CPU,
#                    SMALL=1 for the small build)
# make header        the two generated headers, afresh from src/capi
#
# make test          the tests in Rust, C and Fortran
# make test-builds   the crate as others build it: by `make`, bare, from CMake, and as a dependency
# make test-unsafe   the kernel's tests, with a check of each overflow and each raw pointer
# make test-slow     the long statistical tests, and the Rust examples
# make test-python   the wheel and its tests, in a fresh environment (PYTHON for another interpreter)
# make test-arm      the tests on AArch64 and a Cortex-M4, under qemu
# make test-systems  the tests in C and Fortran with MPICH and flang, and a type check for macOS and Windows
# make bench-ranks   the benchmark of two MPI ranks
# make bench-python  the benchmark of the Python package

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
CFLAGS ?= -O2
STUDY ?= 1
FLANG ?= flang-new-19

include packaging/build.mk

ifeq ($(filter 0 1,$(STUDY)),)
$(error STUDY is 0 or 1, not "$(STUDY)")
endif
FEATURES = $(if $(filter 0,$(STUDY)),ffi,'ffi job')
HEADERS = $(filter-out $(if $(filter 0,$(STUDY)),include/lebwohl_study.%),$(wildcard include/*))
# Seals the archive $1 as $2, unless that was made from the same bytes.
seal = sum=$$(cksum < "$1") && { test -f "$2" -a "$$sum" = "$$(cat "$2.from" 2> /dev/null)" \
    || { rm -f "$2.from" && sh packaging/seal.sh "$1" "$2" && echo "$$sum" > "$2.from"; }; }

.PHONY: all install run test test-builds test-unsafe test-slow test-python test-arm test-systems bare bench-ranks bench-python header clean
.DEFAULT_GOAL := all

LIBRARY = $(if $(TESTED),$(TESTING) --example lebwohl_tested,--release --lib --features $(FEATURES))
all:
	@mkdir -p "$(LIB)"
	@built=$$(sh packaging/cargo.sh $(CARGO) rustc $(LIBRARY) --crate-type staticlib,cdylib -- $(SONAME_FLAG)) && \
	$(call seal,$$built.a,$(LIB)/liblebwohl.a) && { $(call refresh,$$built$(suffix $(SHARED)),$(LIB)/$(SONAME)); }
	@ln -sf $(SONAME) "$(LIB)/$(SHARED)"

BARE_PROFILE = $(if $(filter 1,$(SMALL)),small,bare)
bare:
	@mkdir -p "$(LIB)/bare"
	@built=$$($(if $(filter 1,$(SMALL)),LEBWOHL_SMALL_BUILD=1) sh packaging/cargo.sh $(CARGO) rustc --profile $(BARE_PROFILE) --lib \
	    --no-default-features --features ffi,panic-handler --crate-type staticlib $(if $(TARGET),--target $(TARGET))) && \
	{ $(call refresh,$$built.a,$(LIB)/bare/liblebwohl.a); }

# The paths in the installed files must be absolute, and DESTDIR is no part of them.
absolute = $(if $(filter /%,$(firstword $1)),$1,$(CURDIR)/$1)
INSTALLED_LIB = $(call absolute,$(LIBDIR))
INSTALLED_INCLUDE = $(call absolute,$(PREFIX))/include
INSTALLED_PREFIX = $(call absolute,$(PREFIX))
SUBSTITUTE = sed -e 's|@PREFIX@|$(INSTALLED_PREFIX)|' -e 's|@PREFIXED_LIBDIR@|$(patsubst $(INSTALLED_PREFIX)/%,$${prefix}/%,$(INSTALLED_LIB))|' \
    -e 's|@LIBDIR@|$(INSTALLED_LIB)|' -e 's|@INCLUDEDIR@|$(INSTALLED_INCLUDE)|' \
    -e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' -e 's|@LOADER_NAME@|$(LOADER_NAME)|' -e 's|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|'

install: all
	install -d "$(DESTDIR)$(INSTALLED_INCLUDE)" "$(DESTDIR)$(INSTALLED_LIB)/pkgconfig" \
	    "$(DESTDIR)$(INSTALLED_LIB)/cmake/lebwohl"
	install -m 644 $(HEADERS) "$(DESTDIR)$(INSTALLED_INCLUDE)"
	install -m 644 "$(LIB)/liblebwohl.a" "$(DESTDIR)$(INSTALLED_LIB)"
	install -m 755 "$(LIB)/$(SONAME)" "$(DESTDIR)$(INSTALLED_LIB)"
	ln -sf $(SONAME) "$(DESTDIR)$(INSTALLED_LIB)/$(SHARED)"
	$(SUBSTITUTE) packaging/lebwohl.pc.in > "$(DESTDIR)$(INSTALLED_LIB)/pkgconfig/lebwohl.pc"
	for name in lebwohlConfig lebwohlConfigVersion; do \
	    $(SUBSTITUTE) packaging/$$name.cmake.in > "$(DESTDIR)$(INSTALLED_LIB)/cmake/lebwohl/$$name.cmake" || exit; \
	done
	chmod 644 "$(DESTDIR)$(INSTALLED_LIB)/pkgconfig/lebwohl.pc" "$(DESTDIR)$(INSTALLED_LIB)"/cmake/lebwohl/*.cmake

run:
	@$(MAKE) --no-print-directory all STUDY=0 LIB="$(LIB)/kernel"
	$(CC) $(CFLAGS) $(C_WARNINGS) -Iinclude examples/run.c "$(LIB)/kernel/liblebwohl.a" $(SYSTEM_LIBS) -o "$(LIB)/run"
	@"$(LIB)/run"

# The two halves run side by side, since each leaves cores idle. The second one's output follows the first's.
test:
	$(CARGO) test $(TESTING) --no-run
	$(MAKE) -C ffi-tests PART=LINKING TESTED=1 > "$(BUILD)/ffi-tests.log" 2>&1 & \
	$(CARGO) test $(TESTING); rust=$$?; \
	wait $$!; ffi=$$?; cat "$(BUILD)/ffi-tests.log"; test $$rust$$ffi = 00

test-builds:
	$(MAKE) -C ffi-tests PART=BUILDING
	$(MAKE) -C ffi-tests PART=SHIPPED

# The checked build is slow, so it leaves out the long averages. A test that is new or renamed runs in it.
TOO_LONG = canonical exact_energy converge_to the_number_of_threads the_cut_into_slabs
test-unsafe:
	$(CARGO) test --profile checked --test library --test internals -- $(addprefix --skip=,$(TOO_LONG))

test-slow:
	$(CARGO) test $(TESTING) --tests -- --ignored --show-output
	@mkdir -p "$(BUILD)/figures"
	cd "$(BUILD)/figures" && for name in cholesteric cosines freedericksz extrapolate; do \
	    $(CARGO) run --manifest-path "$(CURDIR)/Cargo.toml" $(TESTING) --example $$name || exit; \
	done

WITH_PYTHON = sh python/install.sh
test-python: all
	$(CARGO) build $(TESTING) --example front
	LEBWOHL_LIBRARY="$(LIB)/liblebwohl.a" LEBWOHL_RUST_FRONT="$(BUILD)/release/examples/front" $(WITH_PYTHON) -m pytest -p no:cacheprovider "$(CURDIR)/python/tests"

# Without -I, the package's source beside the script would hide the installed one.
bench-python: all
	$(WITH_PYTHON) -I "$(CURDIR)/python/benchmark.py" "$(LIB)/$(SHARED)"

test-arm:
	$(MAKE) -C ffi-tests/arm

test-systems:
	$(MAKE) -C ffi-tests fortran study-fortran FC=$(FLANG)
	$(MAKE) -C ffi-tests mpi mpi-fortran MPICC=mpicc.mpich MPIFC=mpifort.mpich MPIEXEC=mpirun.mpich
	$(foreach target,aarch64-apple-darwin x86_64-pc-windows-gnu,CARGO_TARGET_DIR="$(BUILD)/systems" \
	    $(call cargo_for,$(target),std) check --locked --features cli,ffi --target $(target) &&) true

bench-ranks: all
	mpicc $(CFLAGS) $(C_WARNINGS) -Iinclude benches/ranks.c "$(LIB)/liblebwohl.a" $(SYSTEM_LIBS) -o "$(LIB)/ranks"
	mpirun -n 2 "$(LIB)/ranks"

header:
	$(CARGO) check --features capi --message-format json \
	    | sed -n 's|.*"out_dir":"\([^"]*/lebwohl-[0-9a-f]*/out\)".*|\1|p' | xargs -I{} cp {}/lebwohl.h {}/lebwohl_study.h include

clean:
	$(CARGO) clean
