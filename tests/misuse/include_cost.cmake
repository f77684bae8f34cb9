# paper.hpp holds the paper's method alone, and flipq.hpp may cost twice what Eigen and Boost's gamma distribution do.
# The cost is the memory that g++ allocates, which follows its time and is the same in every run.
cmake_minimum_required(VERSION 3.21)

execute_process(COMMAND "${COMPILER}" ${FLAGS} -M -x c++ "${CMAKE_CURRENT_LIST_DIR}/../../include/flipq/paper.hpp"
                OUTPUT_VARIABLE headers COMMAND_ERROR_IS_FATAL ANY)
if(headers MATCHES "include/flipq/(stock|city|simulate|check|plan|io|feeds)/[a-z_/]+[.]hpp")
  message(FATAL_ERROR "paper.hpp includes ${CMAKE_MATCH_0}")
endif()
if(NOT COMPILER_ID STREQUAL "GNU")
  return()
endif()

function(megabytes_for result)
  list(TRANSFORM ARGN REPLACE "(.+)" "#include <\\1>\n")
  file(WRITE ${result}.cpp ${ARGN})
  execute_process(COMMAND "${COMPILER}" ${FLAGS} -ftime-report -c ${result}.cpp ERROR_VARIABLE report
                  COMMAND_ERROR_IS_FATAL ANY)
  if(NOT report MATCHES "TOTAL[^\n]* ([0-9]+)M")
    message(FATAL_ERROR "No total in:\n${report}")
  endif()
  set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
endfunction()

megabytes_for(dependencies Eigen/Dense boost/math/distributions/gamma.hpp)
megabytes_for(library flipq/flipq.hpp)
math(EXPR limit "2 * ${dependencies}")
message("flipq.hpp takes ${library} MB, and the dependencies ${dependencies} MB")
if(library GREATER limit)
  message(FATAL_ERROR "flipq.hpp costs too much: does a function that is no template use Eigen's expressions?")
endif()
