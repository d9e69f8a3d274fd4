# A user's project. With GIT_URL it fetches cliquemoment, and otherwise it finds the installed one.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(cliquemoment GIT_REPOSITORY ${GIT_URL} GIT_TAG ${GIT_TAG})
  FetchContent_MakeAvailable(cliquemoment)
else()
  find_package(cliquemoment 1.0 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE cliquemoment::cliquemoment)
