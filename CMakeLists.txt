cmake_minimum_required(VERSION 3.21...3.31)
file(STRINGS include/flipq/version.hpp flipq_version REGEX "^#define FLIPQ_VERSION_")
string(REGEX MATCHALL "[0-9]+" flipq_version "${flipq_version}")
list(JOIN flipq_version . flipq_version)
project(
  flipq
  VERSION ${flipq_version}
  DESCRIPTION "Recovers the demand that bike and scooter trip records miss"
  LANGUAGES CXX)

# A project that vendors flipq gets the targets alone, and not even an entry in its cache.
if(PROJECT_IS_TOP_LEVEL)
  option(FLIPQ_BUILD_TESTS "Build flipq's tests" ON)
  option(FLIPQ_BUILD_EXAMPLES "Build flipq's examples and programs" ON)
  option(FLIPQ_INSTALL "Give flipq install rules" ON)
endif()

include(cmake/library.cmake)

if(FLIPQ_BUILD_EXAMPLES OR FLIPQ_BUILD_TESTS)
  include(cmake/programs.cmake)
endif()
if(FLIPQ_BUILD_TESTS)
  enable_testing()
endif()
if(FLIPQ_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(FLIPQ_BUILD_TESTS)
  add_subdirectory(tests)
endif()
if(FLIPQ_INSTALL)
  include(cmake/install.cmake)
endif()
