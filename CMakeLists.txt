cmake_minimum_required(VERSION 3.18)
project(evrp_exact LANGUAGES CXX)

option(EVRP_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
set(EVRP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# One extension module from every .cpp file of a folder.
function(add_kernels name folder destination)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  nanobind_add_module(${name} NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
  # One translation unit a module halves the time to compile.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${name} PRIVATE evrp_exact/native)
  if(MSVC)
    target_compile_options(${name} PRIVATE /W3)
  else()
    # Fused multiply-adds would make feasibility depend on the processor.
    target_compile_options(${name} PRIVATE -Wall -Wextra -ffp-contract=off
                           $<$<BOOL:${EVRP_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
  if(EVRP_SANITIZE)
    target_compile_options(${name} PRIVATE -fsanitize=${EVRP_SANITIZE} -g1 -fno-omit-frame-pointer)
    target_link_options(${name} PRIVATE -fsanitize=${EVRP_SANITIZE})
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION ${destination})
endfunction()

add_kernels(_kernels evrp_exact/native evrp_exact/native)
add_kernels(_alns heuristics/native evrp_exact/heuristics)
