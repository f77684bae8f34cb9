# Settings for flipq's own examples and tests. They hold for this directory and those below, never for a consumer.
option(FLIPQ_WARNINGS_AS_ERRORS "Fail on a warning in flipq's examples and tests" OFF)

get_property(flipq_multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
if(PROJECT_IS_TOP_LEVEL AND NOT flipq_multi_config AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug, RelWithDebInfo or MinSizeRel" FORCE)
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0) # With CMAKE_UNITY_BUILD, one unit for each target.

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/warnings.txt" flipq_warnings)
  add_compile_options(${flipq_warnings} $<$<BOOL:${FLIPQ_WARNINGS_AS_ERRORS}>:-Werror>)
endif()

find_package(CLI11 QUIET CONFIG)

# Leaves out the rest of the calling folder, and says so, unless each of the given targets exists.
macro(flipq_require)
  foreach(flipq_needed IN ITEMS ${ARGN})
    if(NOT TARGET ${flipq_needed})
      file(RELATIVE_PATH flipq_folder "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}")
      message(STATUS "flipq: leaving out ${flipq_folder}, for want of ${flipq_needed}")
      return()
    endif()
  endforeach()
endmacro()

# The same for a program, which is an error where `option` asks for it outright.
macro(flipq_require_for option)
  foreach(flipq_needed IN ITEMS ${ARGN})
    if(NOT TARGET ${flipq_needed} AND NOT ${option} STREQUAL "AUTO")
      message(FATAL_ERROR "flipq: ${option} is on, but ${CMAKE_CURRENT_SOURCE_DIR} needs ${flipq_needed}, which is "
                          "missing. Install it, or set ${option} to AUTO or OFF.")
    endif()
  endforeach()
  flipq_require(${ARGN})
endmacro()

# For a target whose build would take longer than full optimisation could ever save.
function(flipq_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang,AppleClang>>:-O1>)
endfunction()
