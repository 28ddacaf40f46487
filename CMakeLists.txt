# For FetchContent and add_subdirectory: cargo builds the static library, which is lebwohl::lebwohl.
# It is optimized whatever the host's build type.
cmake_minimum_required(VERSION 3.18)
project(lebwohl LANGUAGES NONE)

find_program(LEBWOHL_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(LEBWOHL_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(LEBWOHL_CARGO_PROFILE release CACHE STRING "The cargo profile: release, or dev for a quick, slow build")
option(LEBWOHL_STUDY "Build the study layer beside the kernel" ON)
set(features ffi)
if(LEBWOHL_STUDY)
  set(features ffi,job)
endif()
set(library "${CMAKE_CURRENT_BINARY_DIR}/liblebwohl.a")

add_custom_target(lebwohl_cargo
  COMMAND sh -c [[built=`sh packaging/cargo.sh "$@"` && sh packaging/seal.sh "$built.a" "$0"]] "${library}"
          "${LEBWOHL_CARGO}" rustc --lib --features ${features} --crate-type staticlib
          --profile "${LEBWOHL_CARGO_PROFILE}" --target-dir "${LEBWOHL_CARGO_TARGET_DIR}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${library}"
  VERBATIM)

add_library(lebwohl INTERFACE)
add_dependencies(lebwohl lebwohl_cargo)
target_include_directories(lebwohl INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
target_link_libraries(lebwohl INTERFACE "${library}" pthread ${CMAKE_DL_LIBS} m)
add_library(lebwohl::lebwohl ALIAS lebwohl)
add_library(lebwohl::static ALIAS lebwohl)

set(lebwohl_FORTRAN_SOURCE "${CMAKE_CURRENT_SOURCE_DIR}/include/lebwohl.f90" CACHE INTERNAL "")
set(lebwohl_MPI_FORTRAN_SOURCE "${CMAKE_CURRENT_SOURCE_DIR}/include/lebwohl_mpi.f90" CACHE INTERNAL "")
set(lebwohl_STUDY_FORTRAN_SOURCE "${CMAKE_CURRENT_SOURCE_DIR}/include/lebwohl_study.f90" CACHE INTERNAL "")
