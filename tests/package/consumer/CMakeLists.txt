# A user's project. With GIT_URL it fetches cliquemoment, and otherwise it finds the installed one.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(GIT_URL)
  include(FetchContent)
  # With the folders placed as in a checkout, ccache can reuse the objects of another build.
  FetchContent_Declare(cliquemoment GIT_REPOSITORY ${GIT_URL} GIT_TAG ${GIT_TAG}
    SOURCE_DIR ${PROJECT_BINARY_DIR}/fetched BINARY_DIR ${PROJECT_BINARY_DIR}/fetched/build
    PATCH_COMMAND ${CMAKE_COMMAND} -E make_directory build)
  FetchContent_MakeAvailable(cliquemoment)
else()
  find_package(cliquemoment 1.0 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE cliquemoment::cliquemoment)
