# Builds and runs the outside project in project/, which gets flipq in a different way each time.
find_package(Git QUIET)

function(flipq_add_consumer route)
  add_test(
    NAME consumer_${route}
    COMMAND
      ${CMAKE_COMMAND} -DROUTE=${route} "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/${route}"
      "-DGENERATOR=${CMAKE_GENERATOR}" "-DCOMPILER=${CMAKE_CXX_COMPILER}" "-DGIT=${GIT_EXECUTABLE}"
      "-DPREFIXES=${CMAKE_PREFIX_PATH}" "-DEIGEN=${eigen}" "-DBOOST=${boost}" -DFEEDS=$<TARGET_EXISTS:flipq::feeds> -P
      "${CMAKE_CURRENT_SOURCE_DIR}/consume.cmake")
  set_tests_properties(consumer_${route} PROPERTIES LABELS consumer SKIP_REGULAR_EXPRESSION "Skipped: no git")
endfunction()

# The headers in use here stand in for the downloads, so that these tests need no network.
if(flipq_eigen)
  set(eigen "$<TARGET_PROPERTY:${flipq_eigen},INTERFACE_INCLUDE_DIRECTORIES>")
else()
  set(eigen "${flipq_eigen_SOURCE_DIR}")
endif()
if(flipq_boost)
  set(boost "$<TARGET_PROPERTY:${flipq_boost},INTERFACE_INCLUDE_DIRECTORIES>")
else()
  set(boost "${flipq_boost_math_SOURCE_DIR}/include")
endif()

flipq_add_consumer(git)
flipq_add_consumer(subdirectory)
flipq_add_consumer(installed)

add_test(NAME packager_options
         COMMAND ${CMAKE_COMMAND} "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/packager"
                 "-DGENERATOR=${CMAKE_GENERATOR}" "-DCOMPILER=${CMAKE_CXX_COMPILER}" "-DPREFIXES=${CMAKE_PREFIX_PATH}"
                 "-DEIGEN=${eigen}" "-DBOOST=${boost}" -P "${CMAKE_CURRENT_SOURCE_DIR}/packager.cmake")
set_tests_properties(packager_options PROPERTIES LABELS consumer)
