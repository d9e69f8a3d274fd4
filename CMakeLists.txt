cmake_minimum_required(VERSION 3.22)
project(cliquemoment VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Ideal-sparse moment relaxations and proven matrix rank bounds")

option(CLIQUEMOMENT_NATIVE "Build the kernels for this CPU only, instead of for every CPU" OFF)
option(CLIQUEMOMENT_UNITY "Compile each folder as one unit, which is faster from scratch" ON)
option(CLIQUEMOMENT_WERROR "Treat compiler warnings as errors" OFF)
option(CLIQUEMOMENT_TESTS "Build the tests" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Release flags" FORCE)
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  # The parent chose no build type. This variable holds for our folder only.
  string(APPEND CMAKE_CXX_FLAGS " -O2 -DNDEBUG")
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(src/dependencies.cmake)
include(src/unity.cmake)
include(src/layers.cmake)
include(src/library.cmake)
include(src/install.cmake)

if(CLIQUEMOMENT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
