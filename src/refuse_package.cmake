# cpack reads this in a build that is tuned for one CPU.
message(FATAL_ERROR "This build would not run on other CPUs. Configure with "
                    "-DCLIQUEMOMENT_NATIVE=OFF and without -march, build, and run cpack again.")
