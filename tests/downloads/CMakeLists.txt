# Runs the built program on small downloads in the forms that operators publish, and on files past its limits.
find_package(Python3 3.10 QUIET COMPONENTS Interpreter)
flipq_require(Python3::Interpreter flipq)

function(flipq_add_download_test name)
  add_test(NAME downloads_${name} COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py")
  set_tests_properties(downloads_${name} PROPERTIES ENVIRONMENT "FLIPQ=$<TARGET_FILE:flipq>")
endfunction()

flipq_add_download_test(exports)
# A sanitizer cannot run under a cap on address space, and only Linux enforces one.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  flipq_add_download_test(limits)
endif()
