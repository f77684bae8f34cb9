# Finds what flipq::feeds links to, for the build and for the installed package alike. Sets `libraries` to the
# targets, and `missing` to the names of those not found.
function(flipq_find_feeds_dependencies libraries missing)
  set(absent "")

  if(NOT TARGET LibArchive::LibArchive)
    find_package(LibArchive QUIET)
  endif()
  if(NOT TARGET LibArchive::LibArchive)
    list(APPEND absent libarchive)
  endif()

  if(NOT TARGET ZLIB::ZLIB)
    find_package(ZLIB QUIET)
  endif()
  if(NOT TARGET ZLIB::ZLIB)
    list(APPEND absent zlib)
  endif()

  if(NOT TARGET cctz::cctz)
    find_package(cctz QUIET CONFIG)
  endif()
  if(NOT TARGET cctz::cctz)
    # Debian's cctz comes with neither a CMake package nor a pkg-config file.
    find_path(cctz_INCLUDE_DIR cctz/time_zone.h)
    find_library(cctz_LIBRARY cctz)
    mark_as_advanced(cctz_INCLUDE_DIR cctz_LIBRARY)
    if(cctz_INCLUDE_DIR AND cctz_LIBRARY)
      add_library(cctz::cctz UNKNOWN IMPORTED)
      set_target_properties(cctz::cctz PROPERTIES IMPORTED_LOCATION "${cctz_LIBRARY}"
                                                  INTERFACE_INCLUDE_DIRECTORIES "${cctz_INCLUDE_DIR}")
    else()
      list(APPEND absent cctz)
    endif()
  endif()

  if(NOT TARGET simdjson::simdjson)
    find_package(simdjson QUIET CONFIG)
  endif()
  if(NOT TARGET simdjson::simdjson)
    list(APPEND absent simdjson)
  endif()

  list(JOIN absent ", " absent)
  set(${libraries} LibArchive::LibArchive ZLIB::ZLIB cctz::cctz simdjson::simdjson PARENT_SCOPE)
  set(${missing} "${absent}" PARENT_SCOPE)
endfunction()
