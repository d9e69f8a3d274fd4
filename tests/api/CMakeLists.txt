# The public API, linked as a user links it.

cliquemoment_sources(sources tests/api *_test.cpp)
add_executable(test_api ${sources})
target_link_libraries(test_api PRIVATE GTest::gtest_main)
target_include_directories(test_api PRIVATE ${PROJECT_SOURCE_DIR})
add_executable(test_api_ranks ranks.cpp)
target_link_libraries(test_api_ranks PRIVATE GTest::gtest MPI::MPI_CXX)
foreach(target test_api test_api_ranks)
  target_link_libraries(${target} PRIVATE cliquemoment::cliquemoment)
  target_compile_options(${target} PRIVATE -O0 -Wall -Wextra
                         $<$<BOOL:${CLIQUEMOMENT_WERROR}>:-Werror>)
  target_compile_definitions(${target} PRIVATE TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data")
endforeach()

set(launch ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3 $<TARGET_FILE:test_api_ranks>)
add_test(NAME api COMMAND test_api)
add_test(NAME api_ranks COMMAND ${launch})
add_test(NAME api_fails_on_one_rank COMMAND ${PROJECT_SOURCE_DIR}/tests/mpi/expect_one_error
         4 "on rank 1: out of memory" ${launch} --starve-rank-1)
set_tests_properties(api_ranks api_fails_on_one_rank PROPERTIES
                     ENVIRONMENT "${mpi_environment}" TIMEOUT 300)
