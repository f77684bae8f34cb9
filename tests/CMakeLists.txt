add_library(flipq_test_main STATIC support/main.cpp)
target_link_libraries(flipq_test_main PUBLIC flipq::flipq)
target_include_directories(flipq_test_main PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(flipq_test_main PUBLIC FLIPQ_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# Optimising the test runner takes longer than it could ever save.
target_compile_options(flipq_test_main PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)

find_package(Catch2 QUIET CONFIG)
if(Catch2_FOUND)
  target_link_libraries(flipq_test_main PUBLIC Catch2::Catch2)
else()
  flipq_fetch_headers(flipq_catch2 https://github.com/catchorg/Catch2.git v2.13.10)
  target_include_directories(flipq_test_main SYSTEM PUBLIC "${flipq_catch2_SOURCE_DIR}/single_include")
endif()
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_compile_definitions(flipq_test_main PUBLIC FLIPQ_CATCH2_V3)
endif()

# Cases tagged [shared] are a test of their own, so that they show as skipped where their data is absent.
function(flipq_register_suite name)
  foreach(source IN LISTS ARGN)
    file(STRINGS "${source}" tagged REGEX "\\[shared\\]")
    if(tagged)
      add_test(NAME ${name} COMMAND ${name}_test "~[shared]~[.]")
      add_test(NAME ${name}_shared COMMAND ${name}_test "[shared]")
      set_tests_properties(${name}_shared PROPERTIES SKIP_REGULAR_EXPRESSION "Skipped: no shared folder" LABELS shared)
      return()
    endif()
  endforeach()
  add_test(NAME ${name} COMMAND ${name}_test)
endfunction()

# Builds the calling folder's *_test.cpp into NAME_test, linked to the further arguments. Leaves out the rest of the
# folder if one of those is absent.
macro(flipq_add_test name)
  flipq_require(${ARGN})
  file(GLOB flipq_sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(${name}_test ${flipq_sources})
  target_link_libraries(${name}_test PRIVATE flipq_test_main ${ARGN})
  flipq_register_suite(${name} ${flipq_sources})
endmacro()

flipq_add_folders()
