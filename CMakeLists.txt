cmake_minimum_required(VERSION 3.19)
project(evrp_exact LANGUAGES CXX)

option(EVRP_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
set(EVRP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# The positions in AnyModel, of evrp_exact/native/route/model.hpp.
set(models 0 1 2 3)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS evrp_exact/native/*.cpp heuristics/native/*.cpp)
set(units "")
foreach(source IN LISTS sources)
  if(source MATCHES "([a-z_]+)\\.model\\.cpp$")
    foreach(model IN LISTS models)
      set(unit ${CMAKE_BINARY_DIR}/${CMAKE_MATCH_1}_${model}.cpp)
      file(CONFIGURE OUTPUT ${unit} CONTENT "#define EVRP_MODEL ${model}\n#include \"${source}\"\n")
      list(APPEND units ${unit})
    endforeach()
  else()
    list(APPEND units ${source})
  endif()
endforeach()

nanobind_add_module(_kernels NOMINSIZE NB_SUPPRESS_WARNINGS ${units})
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_precompile_headers(_kernels PRIVATE <algorithm> <array> <chrono> <cmath> <functional> <map>
                          <memory> <numeric> <optional> <span> <string> <variant> <vector>)
target_include_directories(_kernels PRIVATE evrp_exact/native)
if(MSVC)
  target_compile_options(_kernels PRIVATE /W3)
else()
  # Fused multiply-adds would make feasibility depend on the processor.
  target_compile_options(_kernels PRIVATE -Wall -Wextra $<$<CONFIG:Release>:-O2> -ffp-contract=off
                         $<$<BOOL:${EVRP_WARNINGS_AS_ERRORS}>:-Werror>)
  # No time is spent in these.
  target_compile_options(nanobind-static PRIVATE -O1)
  list(FILTER sources INCLUDE REGEX "bindings")
  set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -O1)
endif()
if(EVRP_SANITIZE)
  target_compile_options(_kernels PRIVATE -fsanitize=${EVRP_SANITIZE} -g1 -fno-omit-frame-pointer)
  target_link_options(_kernels PRIVATE -fsanitize=${EVRP_SANITIZE})
endif()
install(TARGETS _kernels LIBRARY DESTINATION evrp_exact/native)
