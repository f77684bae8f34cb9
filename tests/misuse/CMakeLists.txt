# Code that must not compile, and what including flipq costs. Both run the compiler by hand.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" OR MSVC)
  return()
endif()
set(flags -std=c++20 "-I$<JOIN:$<TARGET_PROPERTY:flipq_test_main,INCLUDE_DIRECTORIES>,$<SEMICOLON>-I>")
foreach(name IN ITEMS misuse include_cost)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} "-DCOMPILER=${CMAKE_CXX_COMPILER}" "-DFLAGS=${flags}"
                                -DCOMPILER_ID=${CMAKE_CXX_COMPILER_ID} -P "${CMAKE_CURRENT_SOURCE_DIR}/${name}.cmake")
endforeach()
