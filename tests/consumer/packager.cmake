# Configures flipq under WORK with the options that a packager uses, and builds nothing.
cmake_minimum_required(VERSION 3.21)

file(REMOVE_RECURSE "${WORK}")
file(MAKE_DIRECTORY "${WORK}/boost-math/include")
file(CREATE_LINK "${BOOST}/boost" "${WORK}/boost-math/include/boost" SYMBOLIC)

# `outcome` is "works" or "fails", and the output must match `pattern`.
function(expect outcome pattern)
  execute_process(
    COMMAND "${CMAKE_COMMAND}" -S "${SOURCE}" -B "${WORK}/build" -G "${GENERATOR}" "-DCMAKE_CXX_COMPILER=${COMPILER}"
            "-DCMAKE_PREFIX_PATH=${PREFIXES}" "-DFETCHCONTENT_SOURCE_DIR_FLIPQ_BOOST_MATH=${WORK}/boost-math" ${ARGN}
    RESULT_VARIABLE failed
    OUTPUT_VARIABLE output
    ERROR_VARIABLE output)
  string(REGEX REPLACE "[ \n]+" " " output "${output}")
  if(NOT output MATCHES "${pattern}" OR (failed AND outcome STREQUAL "works") OR (NOT failed AND outcome STREQUAL "fails"))
    message(FATAL_ERROR "Expected that ${ARGN} ${outcome} with \"${pattern}\":\n${output}")
  endif()
endfunction()

# Each call adds to the cache of the one before.
expect(fails "eigen.git is not on this system, and downloads are forbidden" -DBUILD_TESTING=OFF
       -DFLIPQ_ALLOW_DOWNLOADS=OFF -DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON)
expect(works "leaving out examples/flipq" "-DFETCHCONTENT_SOURCE_DIR_FLIPQ_EIGEN=${EIGEN}"
       -DCMAKE_DISABLE_FIND_PACKAGE_CLI11=ON -DCMAKE_DISABLE_FIND_PACKAGE_Catch2=ON)
if(EXISTS "${WORK}/build/tests")
  message(FATAL_ERROR "The tests were configured despite BUILD_TESTING=OFF")
endif()
expect(fails "FLIPQ_BUILD_PROGRAM is on" -DFLIPQ_BUILD_PROGRAM=ON)
expect(fails "FLIPQ_BUILD_EXAMPLES is on" -DFLIPQ_BUILD_PROGRAM=OFF -DFLIPQ_BUILD_EXAMPLES=ON)
