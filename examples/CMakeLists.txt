# Each one-page example is a program of its own, needs only the core, and is run as a test.
file(GLOB pages CONFIGURE_DEPENDS *.cpp)
foreach(page IN LISTS pages)
  cmake_path(GET page STEM name)
  add_executable(${name} "${page}")
  target_link_libraries(${name} PRIVATE flipq::flipq)
  if(FLIPQ_BUILD_TESTS)
    add_test(NAME example_${name} COMMAND ${name})
    set_tests_properties(example_${name} PROPERTIES LABELS example)
  endif()
endforeach()

flipq_add_folders()
