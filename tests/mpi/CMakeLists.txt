# The tests that run under mpirun.

add_executable(test_ranks ranks.cpp)
target_link_libraries(test_ranks PRIVATE cm_mpi GTest::gtest)
target_compile_options(test_ranks PRIVATE -O0)
add_executable(failing_ranks failing_ranks.cpp)
target_link_libraries(failing_ranks PRIVATE cm_mpi)

set(launch ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG})
set(expect ${CMAKE_CURRENT_SOURCE_DIR}/expect_one_error)
set(failing $<TARGET_FILE:failing_ranks>)

add_test(NAME ranks_2 COMMAND ${launch} 2 $<TARGET_FILE:test_ranks>)
add_test(NAME ranks_3 COMMAND ${launch} 3 $<TARGET_FILE:test_ranks>)
add_test(NAME fails_alone COMMAND ${expect} 4 planned ${failing} f)
add_test(NAME fails_on_root COMMAND ${expect} 4 planned ${launch} 2 ${failing} fw)
add_test(NAME fails_while_root_computes
         COMMAND ${expect} 4 "on rank [12]: planned" ${launch} 3 ${failing} clf)
add_test(NAME fails_everywhere COMMAND ${expect} 4 ".*planned" ${launch} 3 ${failing} fff)
add_test(NAME refuses_unconnected_copies
         COMMAND ${expect} 2 ".*4 copies" env SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 ${failing} w)

get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES ENVIRONMENT "${mpi_environment}" TIMEOUT 300)
