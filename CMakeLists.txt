cmake_minimum_required(VERSION 3.19)
project(evrp_exact LANGUAGES CXX)

option(EVRP_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
set(EVRP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# pip puts nanobind in a new place for each build. A copy that stays keeps compiled units valid.
file(GLOB_RECURSE files RELATIVE ${NB_DIR} ${NB_DIR}/*.h ${NB_DIR}/*.cpp ${NB_DIR}/*.sym)
foreach(file IN LISTS files)
  configure_file(${NB_DIR}/${file} nanobind/${file} COPYONLY)
endforeach()
set(NB_DIR ${CMAKE_BINARY_DIR}/nanobind)

# Each build also deletes the objects of targets that are defined at the top.
add_subdirectory(evrp_exact/native)
