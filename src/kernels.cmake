# The kernels, whose vector width follows the compiler's flags.
#
# With CLIQUEMOMENT_NATIVE they are part of cm_conic. Otherwise they are a shared library that is
# built once for each level of x86-64, and glibc's loader takes the best copy that the CPU runs from
# the glibc-hwcaps folders beside the baseline. Sets cliquemoment_kernel_levels to those folders.

set(cliquemoment_kernel_levels "")
set(cliquemoment_kernel_options -O3 -Wno-psabi)
if(PROJECT_IS_TOP_LEVEL)
  set(cliquemoment_kernel_options $<$<NOT:$<CONFIG:Debug>>:-O3> -Wno-psabi)
endif()

if(CLIQUEMOMENT_NATIVE)
  target_compile_options(cm_conic PRIVATE ${cliquemoment_kernel_options} -march=native)
  return()
endif()

get_target_property(kernel_sources cm_conic SOURCES)
set(other_sources ${kernel_sources})
list(FILTER kernel_sources INCLUDE REGEX "/src/conic/kernels/")
list(REMOVE_ITEM other_sources ${kernel_sources})
set_target_properties(cm_conic PROPERTIES SOURCES "${other_sources}")

function(cliquemoment_kernels target folder)
  set(exports ${PROJECT_SOURCE_DIR}/src/conic/kernels/exports.map)
  add_library(${target} SHARED ${kernel_sources})
  target_link_libraries(${target} PRIVATE cm_base)
  target_compile_options(${target} PRIVATE ${cliquemoment_kernel_options} ${ARGN})
  target_link_options(${target} PRIVATE LINKER:--version-script=${exports} LINKER:-Bsymbolic
                      LINKER:--no-undefined)
  # With $<CONFIG> here, a multi-config generator adds no folder at the end.
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME cliquemoment_kernels-${PROJECT_VERSION} DEFINE_SYMBOL "" LINK_DEPENDS ${exports}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/kernels/$<CONFIG>/${folder})
endfunction()

cliquemoment_kernels(cm_kernels "")
target_link_libraries(cm_conic PUBLIC cm_kernels)

# Only compilers for x86-64 know these flags.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=x86-64-v4 CLIQUEMOMENT_HAS_X86_LEVELS)
if(CLIQUEMOMENT_HAS_X86_LEVELS)
  set(cliquemoment_kernel_levels x86-64-v3 x86-64-v4)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  message(WARNING "This compiler cannot build the AVX kernels of a portable build. "
                  "For speed, configure with -DCLIQUEMOMENT_NATIVE=ON.")
endif()
foreach(level IN LISTS cliquemoment_kernel_levels)
  cliquemoment_kernels(cm_kernels_${level} glibc-hwcaps/${level} -march=${level})
  # clang-tidy would check each file once for each of its commands.
  set_target_properties(cm_kernels_${level} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_dependencies(cm_kernels cm_kernels_${level})
endforeach()
