cmake_minimum_required(VERSION 3.18)
project(blockshop LANGUAGES CXX)

option(BLOCKSHOP_WERROR "Treat warnings as errors" OFF)
option(BLOCKSHOP_WIDEST_ONLY "Sanitize only the widest vector path, in half the time" OFF)
set(BLOCKSHOP_SANITIZE "" CACHE STRING "Build the C++ tests under these sanitizers, and no Python module")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
    message(FATAL_ERROR "The kernels use GNU vector types. Build with clang-cl: set CMAKE_ARGS=-T ClangCL")
endif()
find_package(Threads REQUIRED)

file(GLOB BINDINGS CONFIGURE_DEPENDS cpp/bindings/*.cpp cpp/*/bindings.cpp)
file(GLOB TESTS CONFIGURE_DEPENDS cpp/tests/*.cpp)
file(GLOB KERNELS CONFIGURE_DEPENDS cpp/*/*.cpp)
list(REMOVE_ITEM KERNELS ${BINDINGS} ${TESTS})

# Each vector path is a whole module of its own. In one module the linker could hand baseline code an
# AVX2 copy of an inline function, and that would crash on an older processor.
set(PATHS baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
    list(APPEND PATHS avx2)
endif()

function(configure target path)
    target_include_directories(${target} PRIVATE cpp)
    target_link_libraries(${target} PRIVATE Threads::Threads)
    target_compile_definitions(${target} PRIVATE BLOCKSHOP_PATH=${path})
    if(NOT MSVC)
        # No fused multiply-add, so that prices and beams come out alike on every processor.
        target_compile_options(${target} PRIVATE -Wall -Wextra -ffp-contract=off)
    endif()
    if(BLOCKSHOP_WERROR)
        target_compile_options(${target} PRIVATE -Werror)
    endif()
    if(path STREQUAL "avx2")
        target_compile_options(${target} PRIVATE -mavx2 -mbmi -mpopcnt)
    elseif("avx2" IN_LIST PATHS AND NOT MSVC)
        # Few processors fall back on it, so it is built for a short build.
        target_compile_options(${target} PRIVATE -O2)
    endif()
    # Parsing these takes each file over a second. A compiler cache, though, cannot keep what is built on them.
    if(NOT MSVC AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
        target_precompile_headers(${target} PRIVATE <algorithm> <atomic> <chrono> <cmath> <condition_variable>
            <functional> <memory> <mutex> <numeric> <optional> <span> <string> <thread> <vector>)
    endif()
endfunction()

if(BLOCKSHOP_SANITIZE)
    enable_testing()
    if(BLOCKSHOP_WIDEST_ONLY)
        list(GET PATHS -1 PATHS)
    endif()
    foreach(path ${PATHS})
        add_executable(test_${path} ${KERNELS} ${TESTS})
        configure(test_${path} ${path})
        target_compile_definitions(test_${path} PRIVATE _GLIBCXX_ASSERTIONS)
        target_compile_options(test_${path} PRIVATE -O0 -g1 -fsanitize=${BLOCKSHOP_SANITIZE} -fno-sanitize-recover=all)
        target_link_options(test_${path} PRIVATE -fsanitize=${BLOCKSHOP_SANITIZE})
        add_test(NAME ${path} COMMAND test_${path})
        set_tests_properties(${path} PROPERTIES SKIP_RETURN_CODE 77)
    endforeach()
    return()
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
foreach(path ${PATHS})
    # Kernels come first: of two copies of an inline function, the linker keeps the first.
    nanobind_add_module(${path} NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN blockshop_${path} ${KERNELS} ${BINDINGS})
    configure(${path} ${path})
    install(TARGETS ${path} LIBRARY DESTINATION blockshop/_core)
endforeach()

# The bindings and nanobind's library, which both paths share, hold no hot loop, and are slow to optimise.
if(NOT MSVC)
    set_source_files_properties(${BINDINGS} PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
    if(TARGET nanobind-static)
        target_compile_options(nanobind-static PRIVATE -O1)
    endif()
endif()
