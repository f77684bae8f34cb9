# Installs flipq.pc and, where its libraries are present, flipq-feeds.pc. Both find the headers from their own place, so
# an install can be moved.
set(pc_dir "${CMAKE_INSTALL_DATADIR}/pkgconfig")
file(RELATIVE_PATH pc_to_headers "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")

function(flipq_install_pc name description requires cflags libs)
  configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/flipq.pc.in" "package/${name}.pc" @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/package/${name}.pc" DESTINATION "${pc_dir}" COMPONENT library)
endfunction()

set(pc_requires "")
set(pc_cflags "-I\${includedir} -pthread")
if(flipq_eigen)
  set(pc_requires "eigen3 >= ${flipq_oldest_eigen}")
endif()
if(NOT flipq_eigen OR NOT flipq_boost)
  string(APPEND pc_cflags " -I\${includedir}/flipq-dependencies")
endif()
# Boost has no pkg-config file.
if(Boost_INCLUDE_DIRS AND NOT Boost_INCLUDE_DIRS IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
  string(APPEND pc_cflags " -I${Boost_INCLUDE_DIRS}")
endif()
flipq_install_pc(flipq "${PROJECT_DESCRIPTION}" "${pc_requires}" "${pc_cflags}" -pthread)

if(TARGET flipq::feeds)
  set(pc_requires "flipq = ${PROJECT_VERSION}, libarchive, zlib, simdjson")
  set(pc_libs -lcctz)
  if(EXPAT::EXPAT IN_LIST flipq_feeds_libraries)
    string(APPEND pc_requires ", expat")
  endif()
  if(Iconv::Iconv IN_LIST flipq_feeds_libraries AND Iconv_LIBRARY MATCHES "iconv")
    string(APPEND pc_libs " -liconv")
  endif()
  list(TRANSFORM flipq_feeds_definitions PREPEND -D OUTPUT_VARIABLE pc_cflags)
  list(JOIN pc_cflags " " pc_cflags)
  flipq_install_pc(flipq-feeds "flipq with archives, workbooks, GBFS and time zones" "${pc_requires}" "${pc_cflags}"
                   "${pc_libs}")
endif()
