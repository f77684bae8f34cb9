flipq_require_for(FLIPQ_BUILD_PROGRAM flipq::feeds CLI11::CLI11)

file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS report/*)
add_custom_command(
  OUTPUT report_page.cpp
  COMMAND "${CMAKE_COMMAND}" "-DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/report_page.cpp" -P
          "${CMAKE_CURRENT_SOURCE_DIR}/report/embed.cmake"
  DEPENDS ${page_sources}
  COMMENT "Embedding the report's page"
  VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(flipq ${sources} "${CMAKE_CURRENT_BINARY_DIR}/report_page.cpp")
target_include_directories(flipq PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(flipq PRIVATE flipq::feeds CLI11::CLI11)
