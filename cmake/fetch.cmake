# Downloads a tag of a header-only library and sets NAME_SOURCE_DIR. The library's own CMake is never run, so it
# defines no target, option or install rule that could clash with a consumer's copy.
function(flipq_fetch_headers name repository tag)
  string(TOUPPER "FETCHCONTENT_SOURCE_DIR_${name}" checkout)
  if(NOT ${checkout} AND (FETCHCONTENT_FULLY_DISCONNECTED OR (DEFINED FLIPQ_ALLOW_DOWNLOADS AND NOT FLIPQ_ALLOW_DOWNLOADS)))
    if(NOT FETCHCONTENT_FULLY_DISCONNECTED OR NOT EXISTS "${CMAKE_BINARY_DIR}/_deps/${name}-src")
      message(FATAL_ERROR "flipq: ${repository} is not on this system, and downloads are forbidden. "
                          "Install it, or point ${checkout} at a checkout.")
    endif()
  endif()
  include(FetchContent)
  FetchContent_Declare(
    ${name}
    GIT_REPOSITORY ${repository}
    GIT_TAG ${tag}
    GIT_SHALLOW TRUE
    SOURCE_SUBDIR headers-only)
  message(STATUS "flipq: not on this system, so using ${tag} of ${repository}")
  FetchContent_MakeAvailable(${name})
  set(${name}_SOURCE_DIR "${${name}_SOURCE_DIR}" PARENT_SCOPE)
endfunction()
