# Names and places that the Makefile and ffi-tests/Makefile share.

ROOT := $(abspath $(dir $(lastword $(MAKEFILE_LIST)))..)
BUILD := $(abspath $(or $(CARGO_TARGET_DIR),$(ROOT)/target))
export CARGO_TARGET_DIR := $(BUILD)
# With TESTED=1 the C library is linked from the crate as the Rust tests have built it, which saves building it twice.
LIB := $(BUILD)/lib$(if $(TESTED),/tested)
# The flags of that build. Its kernel is that of `make`, and all above it has checks of overflow.
TESTING := --release --features cli,capi --config profile.release.package.lebwohl.overflow-checks=true

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' "$(ROOT)/Cargo.toml")
# A program linked against one release runs with every later one, so this number stays.
ABI := 0

ifeq ($(shell uname -s),Darwin)
SHARED := liblebwohl.dylib
SONAME := liblebwohl.$(ABI).dylib
LOADER_NAME := @rpath/$(SONAME)
SONAME_FLAG := -C link-arg=-Wl,-install_name,$(LOADER_NAME)
SYSTEM_LIBS := -lm
else
SHARED := liblebwohl.so
SONAME := $(SHARED).$(ABI)
LOADER_NAME := $(SONAME)
SONAME_FLAG := -C link-arg=-Wl,-soname,$(SONAME)
SYSTEM_LIBS := -lpthread -ldl -lm
endif

C_WARNINGS := -std=c99 -pedantic -Wall -Wextra -Werror

# Copies $1 to $2 if they differ, so that what depends on $2 is not rebuilt for nothing.
refresh = cmp -s "$1" "$2" || install -m 755 "$1" "$2"

# Where rustup has not the target $1, Debian's compiler builds the crates $2 of its standard library.
has_target = $(wildcard $(shell rustc --print target-libdir --target $1 2> /dev/null)/libcore-*)
cargo_for = $(if $(call has_target,$1),cargo,env RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc /usr/bin/cargo -Zbuild-std=$2)
