find_package(Catch2 REQUIRED)
add_library(flipq_test_main STATIC support/main.cpp)
target_link_libraries(flipq_test_main PUBLIC Catch2::Catch2 flipq::flipq)
target_include_directories(flipq_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(flipq_test_main PUBLIC FLIPQ_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Builds the calling folder's *_test.cpp into NAME_test, linked to the further arguments.
function(flipq_add_test name)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(${name}_test ${sources})
  target_link_libraries(${name}_test PRIVATE flipq_test_main ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_test)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
