option(FLIPQ_THREAD_TESTS_ONLY "Build only the test files with a case tagged [threads], for ThreadSanitizer" OFF)
mark_as_advanced(FLIPQ_THREAD_TESTS_ONLY)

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

# One program holds every suite, so that a unity build compiles the library's headers once.
add_executable(flipq-tests)
target_link_libraries(flipq-tests PRIVATE flipq_test_main)
flipq_optimise_lightly(flipq-tests)

# Sets `result` to those of the further arguments that hold a case with the tag.
function(flipq_files_tagged result tag)
  set(files "")
  foreach(source IN LISTS ARGN)
    file(STRINGS "${source}" lines REGEX "\\[${tag}\\]")
    if(lines)
      list(APPEND files "${source}")
    endif()
  endforeach()
  set(${result} "${files}" PARENT_SCOPE)
endfunction()

# Adds a test that runs the cases of the further arguments that match `filter`.
function(flipq_run_cases name filter)
  list(TRANSFORM ARGN REPLACE ".*/(.*)[.]cpp$" "[#\\1]${filter}" OUTPUT_VARIABLE filters)
  list(JOIN filters "," filters)
  add_test(NAME ${name} COMMAND flipq-tests --filenames-as-tags "${filters}")
endfunction()

# Cases tagged [shared] are a test of their own, so that they show as skipped where their data is absent.
function(flipq_register_suite name)
  flipq_files_tagged(tagged shared ${ARGN})
  if(FLIPQ_THREAD_TESTS_ONLY)
    flipq_run_cases(${name} "[threads]~[shared]" ${ARGN})
    set_tests_properties(${name} PROPERTIES LABELS threads)
  else()
    flipq_run_cases(${name} "~[shared]~[.]" ${ARGN})
    if(tagged)
      flipq_run_cases(${name}_shared "[shared]" ${tagged})
      set_tests_properties(${name}_shared PROPERTIES SKIP_REGULAR_EXPRESSION "Skipped: no shared folder" LABELS shared)
    endif()
  endif()
  # Catch2 2 passes where a filter matches nothing.
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "No tests ran")
endfunction()

# Adds the calling folder's *_test.cpp to flipq-tests, which is then linked to the further arguments. Leaves out the
# rest of the folder if one of those is absent.
macro(flipq_add_test name)
  flipq_require(${ARGN})
  file(GLOB flipq_sources CONFIGURE_DEPENDS *_test.cpp)
  if(FLIPQ_THREAD_TESTS_ONLY)
    flipq_files_tagged(flipq_sources threads ${flipq_sources})
    if(NOT flipq_sources)
      return()
    endif()
  endif()
  target_sources(flipq-tests PRIVATE ${flipq_sources})
  target_link_libraries(flipq-tests PRIVATE ${ARGN})
  flipq_register_suite(${name} ${flipq_sources})
endmacro()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory("${folder}")
endforeach()
