cmake_minimum_required(VERSION 3.18)
project(consumer C)

find_package(lebwohl 0.1 REQUIRED)

if(NOT EXISTS "${lebwohl_FORTRAN_SOURCE}" OR NOT EXISTS "${lebwohl_MPI_FORTRAN_SOURCE}")
  message(FATAL_ERROR "the Fortran sources are missing")
endif()

foreach(library lebwohl static)
  add_executable(with_${library} main.c)
  target_compile_options(with_${library} PRIVATE -Wall -Wextra -Werror)
  target_link_libraries(with_${library} PRIVATE lebwohl::${library})
endforeach()
