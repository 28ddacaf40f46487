# Tests of the library as other languages and build systems meet it.
#
# A test whose tools are missing is skipped, and named at the end with the line that installs them.
# With CI=true a skip is a failure. `make -C ffi-tests NAME` runs one test,
# and PART=LINKING one of the groups below.

include ../packaging/build.mk

ifeq ($(origin FC),default)
FC := gfortran
endif
MPICC ?= mpicc
MPIFC ?= mpifort
MPIEXEC ?= mpirun
says = $(findstring $2,$(shell $1 --version 2> /dev/null))
# Open MPI needs settings for more ranks than cores, and for containers.
OPEN_MPI = env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_btl=self,vader \
    OMPI_MCA_btl_vader_single_copy_mechanism=none $(MPIEXEC) --oversubscribe --timeout 120
MPIRUN ?= $(if $(call says,$(MPIEXEC),Open),$(OPEN_MPI),env MPIEXEC_TIMEOUT=120 $(MPIEXEC))

HERE := $(ROOT)/ffi-tests
OUT := $(BUILD)/ffi-tests
STAGED := $(OUT)/staged
C_FLAGS := $(C_WARNINGS) -O1 -g -I"$(ROOT)/include"
GNU_FLAGS := -std=f2018 -pedantic -Wall -Wextra -Werror -O1 -g -fcheck=all,no-array-temps \
    -ffpe-trap=invalid,zero,overflow
fortran_flags = $(if $(call says,$1,GNU Fortran),$(GNU_FLAGS),-Werror -O1)
F_FLAGS = $(call fortran_flags,$(FC))
MPI_F_FLAGS = $(call fortran_flags,$(MPIFC))
# With gfortran: copies of arrays on the stack, as under -Ofast, and threads.
HARSH_FLAGS = $(if $(call says,$(FC),GNU Fortran),-fstack-arrays -fopenmp)
STATIC := "$(LIB)/liblebwohl.a" $(SYSTEM_LIBS)
DYNAMIC := -L"$(LIB)" -Wl,-rpath,"$(LIB)" -llebwohl -lm
MODULE := "$(ROOT)/include/lebwohl.f90"
MPI_MODULES := $(MODULE) "$(ROOT)/include/lebwohl_mpi.f90"
DATA := "$(ROOT)/tests/data"
# The tests of packaging ask how the crate builds, and not how fast it runs. Even without optimization LLVM would inline
# every rule, which takes longer than an optimized build. With none of its passes the kernel takes a seventh of that.
QUICK_BUILD := CARGO_TARGET_DIR="$(BUILD)/outside" CARGO_INCREMENTAL=0 RUSTFLAGS=-Cno-prepopulate-passes \
    CARGO_PROFILE_DEV_DEBUG=false CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false

LINKING := c study traps guest memory cxx exports old-nm machine-code fortran study-fortran mpi mpi-fortran install pkg-config cmake
# Each of these compiles the crate again.
BUILDING := bare kernel fetch-content crate
# `make test` has a library of its own. These depend on how that of `make` is compiled and linked.
SHIPPED := c study traps guest exports machine-code install
TESTS := $(if $(PART),$($(PART)),$(LINKING) $(BUILDING))

has = $(shell command -v $1 > /dev/null && echo yes)
apt = sudo apt-get install $1
# Empty, or the way to get what a test lacks.
lacks_memory = $(if $(call has,valgrind)$(shell echo 'int main(void) { return 0; }' \
    | $(CC) -x c -fsanitize=address - -o /dev/null 2> /dev/null && echo yes),,$(call apt,valgrind))
lacks_cxx = $(if $(call has,$(CXX)),,$(call apt,g++))
lacks_exports = $(if $(filter Linux,$(shell uname -s)),$(if $(call has,nm),,$(call apt,binutils)),it needs Linux)
lacks_bare = $(if $(filter Linuxx86_64,$(shell uname -s)$(shell uname -m)),,it needs Linux on x86-64)
lacks_machine-code = $(or $(lacks_bare),$(lacks_exports))
lacks_old-nm = $(lacks_exports)
lacks_kernel = $(lacks_exports)
lacks_study-fortran = $(lacks_fortran)
lacks_guest = $(lacks_exports)
lacks_fortran = $(if $(call has,$(FC)),,$(call apt,gfortran))
lacks_mpi = $(if $(and $(call has,$(MPICC)),$(call has,$(MPIEXEC))),,$(call apt,libopenmpi-dev openmpi-bin))
lacks_mpi-fortran = $(or $(lacks_mpi),$(lacks_fortran))
lacks_pkg-config = $(if $(call has,pkg-config),,$(call apt,pkg-config))
lacks_cmake = $(if $(call has,cmake),,$(call apt,cmake))
lacks_crate = $(if $(call has,git),,$(call apt,git))
lacks_fetch-content = $(or $(lacks_cmake),$(lacks_crate))
SKIPPED := $(strip $(foreach test,$(TESTS),$(if $(lacks_$(test)),$(test))))

# Starts a test in an empty folder of its own. The test's other lines start with $(in).
begin = @echo "test $@" && rm -rf "$(OUT)/$@" && mkdir -p "$(OUT)/$@"
in = @cd "$(OUT)/$@" &&
samples = sh "$(HERE)/samples.sh" "$(ROOT)"

.PHONY: all library repository $(LINKING) $(BUILDING)
.NOTPARALLEL:

all: $(filter-out $(SKIPPED),$(TESTS))
	@$(foreach test,$(SKIPPED),echo "skipped $(test): $(lacks_$(test))";) true
	@$(if $(and $(SKIPPED),$(filter true,$(CI))),echo "with CI=true a skip is a failure"; false,echo "ffi-tests passed")

library:
	@$(MAKE) --no-print-directory -C "$(ROOT)" all

c: library
	$(begin)
	$(in) for name in physics refusals; do \
	    $(CC) $(C_FLAGS) "$(HERE)/c/$$name.c" $(STATIC) -o static && ./static $(DATA) && \
	    $(CC) $(C_FLAGS) "$(HERE)/c/$$name.c" $(DYNAMIC) -o shared && ./shared $(DATA) || exit; \
	done
	$(in) $(samples) c c && for source in "$(ROOT)/examples/run.c" "$(ROOT)/examples/particles.c" $$(grep -L lebwohl_mpi sample-*.c); do \
	    $(CC) $(C_FLAGS) "$$source" $(DYNAMIC) -o sample && ./sample > /dev/null || exit; \
	done

# The rows of each study must be the tool's.
# This is the tool that the Rust tests build. `cargo run` would compile the whole crate once more.
FIND_TOOL = cargo test --quiet --no-run --manifest-path "$(ROOT)/Cargo.toml" $(TESTING) --test cli --message-format json \
    | sed -n 's|.*"executable":"\([^"]*/lebwohl\)".*|\1|p'
study: library
	$(begin)
	$(in) $(CC) $(C_FLAGS) "$(HERE)/c/study.c" $(STATIC) -o study && ./study > said 2>&1; status=$$?; cat said; test $$status = 0 -a ! -s said
	$(in) grep -q '<svg' profile.svg && grep -q '<svg' state.svg && grep -q PNG state.png && grep -q TENSORS average.vtk
	$(in) numbers() { grep -v '^#' | sed 's/\.0$$//; s/\.0,/,/g'; } && \
	tool=$$($(FIND_TOOL)) && same() { "$$tool" "$$@" 2> /dev/null | numbers > rows && test -s rows && numbers < $$1.csv | cmp - rows; } && \
	same run --size 4x4x7 --geometry hybrid --seed 5 -T 0.6 --sampler overrelax --steps 4000 && \
	same scan --size 4x4x6 --geometry planar --from 0.5 --to 0.9 --points 3 && same transition --size 6 --sweeps 2000

traps: library
	$(begin)
	$(in) $(CC) $(C_FLAGS) "$(HERE)/c/traps.c" $(STATIC) -o traps && ./traps

# The archive defines the header's functions alone, and links before or after another Rust library.
guest: library
	$(begin)
	$(in) $(CC) $(C_FLAGS) "$(HERE)/c/guest.c" $(STATIC) -o guest && ./guest
	$(in) ! nm --defined-only --extern-only "$(LIB)/liblebwohl.a" | grep ' [A-Za-z] ' | grep -v ' T ll_'
	$(in) echo '#[no_mangle] pub extern "C" fn other() { assert!(std::panic::catch_unwind(|| panic!()).is_err()) }' \
	    | rustc - --crate-type staticlib -Clto -O -o other.a 2> log
	$(in) for order in '"$(LIB)/liblebwohl.a" other.a' 'other.a "$(LIB)/liblebwohl.a"'; do \
	    eval $(CC) '$(C_FLAGS) "$(HERE)/packaging/consumer/main.c"' -Wl,-u,other "$$order" $(SYSTEM_LIBS) -o both && ./both || exit; \
	done

# Valgrind sees into the library, where AddressSanitizer sees only its allocations and copies.
memory: library
	$(begin)
	$(in) for name in physics refusals; do \
	    $(CC) $(C_FLAGS) $(if $(call has,valgrind),,-fsanitize=address) "$(HERE)/c/$$name.c" $(DYNAMIC) -o $$name && \
	    ASAN_OPTIONS=allocator_may_return_null=1 $(if $(call has,valgrind),valgrind --quiet --error-exitcode=1 \
	    --fair-sched=yes --leak-check=full --show-leak-kinds=definite --errors-for-leak-kinds=definite) \
	    ./$$name $(DATA) || exit; \
	done

cxx: library
	$(begin)
	$(in) $(CXX) -std=c++11 -pedantic -Wall -Wextra -Werror -I"$(ROOT)/include" -include lebwohl_study.h "$(HERE)/c/header.cpp" $(DYNAMIC) && ./a.out

exports: library
	$(begin)
	$(in) nm -D --defined-only "$(LIB)/$(SHARED)" | sed 's/.* //' | sort > exported
	$(in) sed -n 's/^[a-z].*[ *]\(ll_[a-z_0-9]*\)(.*/\1/p' "$(ROOT)/include/lebwohl.h" "$(ROOT)/include/lebwohl_study.h" | sort | diff - exported
	$(in) objdump -p "$(LIB)/$(SHARED)" | grep -q 'SONAME *$(SONAME)$$'

# Before binutils 2.37, nm has no --quiet. One that fails must be heard.
old-nm: library
	$(begin)
	$(in) printf '#!/bin/sh\ncase "$$*" in *--quiet*|*broken*) echo unrecognized >&2; exit 1;; esac\nexec nm "$$@"\n' > nm && chmod +x nm
	$(in) NM=./nm sh "$(ROOT)/packaging/seal.sh" "$(LIB)/liblebwohl.a" sealed.a && nm sealed.a | grep -q ' T ll_step$$'
	$(in) ! NM=./nm sh "$(ROOT)/packaging/seal.sh" broken.a sealed.a 2> errors && grep -q unrecognized errors

# Masked stores are very slow on many processors. So are an intrinsic that is not inlined, and a spill across two pages.
machine-code: library
	$(begin)
	$(in) objdump -d -C --no-show-raw-insn "$(LIB)/$(SHARED)" > code && grep -q vfmadd code
	$(in) ! grep -E 'maskmov[a-z]* +%[a-z0-9]*,%|\)\{%k[0-7]\}$$|core_arch::x86::(avx|fma)' code
	$(in) awk -v RS= '/^[^\n]*with_features/ && /%[yz]mm[0-9]+,[-0-9a-fx]*\(%rsp\)/ { spilling++; \
	    if (!/and +.0xf+[ce]0,%rsp/) { print "spills to a stack that is not aligned:", $$1, $$2; failed = 1 } } \
	    END { exit failed || !spilling }' code

bare:
	$(begin)
	@$(MAKE) --no-print-directory -C "$(ROOT)" bare
	$(in) $(CC) $(C_FLAGS) -ffreestanding -nostdlib -static -fno-stack-protector -Wl,--gc-sections \
	    "$(HERE)/bare/freestanding.c" "$(LIB)/bare/liblebwohl.a" -o freestanding && ./freestanding && size freestanding

# The kernel alone, in a folder that only cargo knows. An older library lies in the usual one.
HOST_TARGET = $(shell rustc -vV | sed -n 's/^host: //p')
kernel:
	$(begin)
	$(in) mkdir -p "$(BUILD)/outside/release" && echo stale > "$(BUILD)/outside/release/liblebwohl.a"
	$(in) $(QUICK_BUILD) CARGO_BUILD_TARGET=$(HOST_TARGET) CARGO_PROFILE_RELEASE_OPT_LEVEL=0 \
	    $(MAKE) --silent -C "$(ROOT)" install STUDY=0 PREFIX="$(OUT)/$@" > log 2>&1 || { cat log; false; }
	$(in) $(CC) $(C_WARNINGS) -Iinclude "$(HERE)/packaging/consumer/main.c" lib/liblebwohl.a $(SYSTEM_LIBS) && ./a.out
	$(in) test ! -e include/lebwohl_study.h && ! nm lib/liblebwohl.a | grep ll_run

fortran: library
	$(begin)
	$(in) $(FC) $(F_FLAGS) -c $(MODULE)
	$(in) $(FC) $(F_FLAGS) "$(HERE)/fortran/wrapper.f90" lebwohl.o $(STATIC) -o wrapper && ./wrapper
	$(in) ! ./wrapper without-stat 2> errors && grep -q 'lebwohl: the number of steps' errors
	$(in) $(samples) fortran f90 && for source in "$(ROOT)"/examples/*.f90 $$(grep -L 'lebwohl_mpi\|lebwohl_study' sample-*.f90); do \
	    $(FC) $(F_FLAGS) "$$source" lebwohl.o $(DYNAMIC) -o sample && ./sample > /dev/null || exit; \
	done
	$(in) $(FC) $(F_FLAGS) $(HARSH_FLAGS) $(MODULE) "$(HERE)/fortran/sections.f90" $(STATIC) -o sections && ulimit -s 1024 && ./sections

study-fortran: library
	$(begin)
	$(in) $(FC) $(F_FLAGS) -c $(MODULE) "$(ROOT)/include/lebwohl_study.f90"
	$(in) for source in "$(HERE)/fortran/study.f90" "$(ROOT)/examples/study/droplet.f90"; do \
	    $(FC) $(F_FLAGS) "$$source" lebwohl.o lebwohl_study.o $(STATIC) -o study && ./study > printed || exit; \
	done
	$(in) grep -q '^energy.*+-' printed && grep -q PNG droplet.png && grep -q '<svg' profile.svg

mpi: library
	$(begin)
	$(in) $(MPICC) $(C_FLAGS) "$(HERE)/mpi/slabs.c" $(STATIC) -o slabs
	$(in) $(MPIRUN) -n 3 ./slabs && $(MPIRUN) -n 2 ./slabs resume && $(MPIRUN) -n 1 ./slabs resume
	$(in) $(MPICC) $(C_FLAGS) "$(HERE)/mpi/unseen.c" $(STATIC) -o unseen && $(MPIRUN) -n 2 ./unseen
	$(in) $(MPICC) $(C_FLAGS) "$(ROOT)/benches/ranks.c" $(DYNAMIC) -o benchmark
	$(in) $(samples) c c && for source in $$(grep -l lebwohl_mpi sample-*.c); do \
	    $(MPICC) $(C_FLAGS) $$source $(DYNAMIC) -o sample && $(MPIRUN) -n 2 ./sample > /dev/null || exit; \
	done

mpi-fortran: library
	$(begin)
	$(in) $(MPIFC) $(MPI_F_FLAGS) -fdefault-integer-8 -c $(MPI_MODULES)
	$(in) $(MPIFC) $(MPI_F_FLAGS) $(MPI_MODULES) "$(HERE)/mpi/slabs.f90" $(STATIC) -o slabs && $(MPIRUN) -n 3 ./slabs
	$(in) $(samples) fortran f90 && for source in $$(grep -l lebwohl_mpi sample-*.f90); do \
	    $(MPIFC) $(MPI_F_FLAGS) $(MPI_MODULES) $$source $(DYNAMIC) -o sample && $(MPIRUN) -n 2 ./sample > /dev/null || exit; \
	done

install: library
	$(begin)
	@rm -rf "$(STAGED)" && umask 077 && $(MAKE) --silent -C "$(ROOT)" install DESTDIR="$(STAGED)" PREFIX=/opt/lebwohl 2> /dev/null
	$(in) test -z "$$(find "$(STAGED)" ! -perm -o=r)"
	$(in) ! grep -r -l "$(STAGED)" "$(STAGED)/opt/lebwohl/lib/pkgconfig" "$(STAGED)/opt/lebwohl/lib/cmake"
	$(in) $(CC) $(C_WARNINGS) -I"$(STAGED)/opt/lebwohl/include" "$(HERE)/packaging/consumer/main.c" \
	    -L"$(STAGED)/opt/lebwohl/lib" -Wl,-rpath,"$(STAGED)/opt/lebwohl/lib" -llebwohl && ./a.out

pkg-config: install
	$(begin)
	$(in) PKG_CONFIG_PATH="$(STAGED)/opt/lebwohl/lib/pkgconfig" pkg-config --define-prefix --libs lebwohl | grep -q "$(STAGED)"
	$(in) export PKG_CONFIG_SYSROOT_DIR="$(STAGED)" PKG_CONFIG_PATH="$(STAGED)/opt/lebwohl/lib/pkgconfig" && \
	$(CC) $(C_WARNINGS) "$(HERE)/packaging/consumer/main.c" $$(pkg-config --cflags --libs lebwohl) -o shared && \
	LD_LIBRARY_PATH="$(STAGED)/opt/lebwohl/lib" ./shared && \
	$(CC) $(C_WARNINGS) -static "$(HERE)/packaging/consumer/main.c" $$(pkg-config --static --cflags --libs lebwohl) \
	    -o static 2> warnings && ./static

cmake: install
	$(begin)
	$(in) cmake -S "$(HERE)/packaging/consumer" -B . -DCMAKE_PREFIX_PATH="$(STAGED)/opt/lebwohl" > log && \
	cmake --build . >> log && ./with_lebwohl && ./with_static
	$(in) printf '#!/bin/sh\necho Darwin\n' > uname && chmod +x uname && PATH="$$PWD:$$PATH" $(MAKE) --silent -C "$(ROOT)" \
	    --eval 'config: ; $$(SUBSTITUTE) packaging/lebwohlConfig.cmake.in' config | grep -q 'SONAME "@rpath/liblebwohl.0.dylib"'
	$(in) mkdir range && printf 'cmake_minimum_required(VERSION 3.19)\nproject(range NONE)\nfind_package(lebwohl 0.0.1...0.0.2 REQUIRED)\n' \
	    > range/CMakeLists.txt && ! cmake -S range -B range -DCMAKE_PREFIX_PATH="$(STAGED)/opt/lebwohl" > log 2>&1 && grep -q 'version: $(VERSION)' log
	$(in) mkdir sample && cd sample && $(samples) cmake txt && cp sample-1.txt CMakeLists.txt && \
	cp "$(HERE)/packaging/consumer/main.c" . && cmake -B build -DCMAKE_PREFIX_PATH="$(STAGED)/opt/lebwohl" > log && \
	cmake --build build >> log && build/simulation

# The working tree as a repository, so that uncommitted changes are tested too.
repository:
	@rm -rf "$(OUT)/$@" && mkdir -p "$(OUT)/$@"
	$(in) tar -c -C "$(ROOT)" Cargo.toml Cargo.lock CMakeLists.txt README.md build.rs cbindgen.toml \
	    benches docs examples ffi-tests include packaging src tests | tar -x && git init --quiet && git checkout --quiet -b main && \
	git add . && git -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet --no-verify -m copy

fetch-content: repository
	$(begin)
	$(in) $(samples) cmake txt && sed 's|$${LEBWOHL_URL}|file://$(OUT)/repository|' sample-2.txt > CMakeLists.txt && \
	cp "$(HERE)/packaging/consumer/main.c" . && { cmake -B build -DLEBWOHL_CARGO_PROFILE=dev \
	    -DLEBWOHL_CARGO_TARGET_DIR="$(BUILD)/outside" && $(QUICK_BUILD) CARGO_BUILD_TARGET=$(HOST_TARGET) cmake --build build; } > log 2>&1 \
	    && build/simulation || { cat log; false; }
	$(in) ! nm --defined-only --extern-only build/_deps/lebwohl-build/liblebwohl.a | grep ' [A-Za-z] ' | grep -v ' T ll_'

crate: repository
	$(begin)
	@$(QUICK_BUILD) sh "$(HERE)/packaging/crate.sh" "$(ROOT)" "$(OUT)/repository"
