# The headers, the CMake and pkg-config files and, where it is built, the flipq program with its manual page.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/flipq")
set(doc_dir "${CMAKE_INSTALL_DATADIR}/doc/flipq")

install(DIRECTORY "${PROJECT_SOURCE_DIR}/include/flipq" TYPE INCLUDE COMPONENT library)
install(FILES LICENSE README.md CHANGELOG.md CONTRIBUTING.md DESTINATION "${doc_dir}" COMPONENT library)
install(DIRECTORY docs DESTINATION "${doc_dir}" COMPONENT library OPTIONAL)

# What was fetched is not on this system, so it is installed too, in a folder that hides no other copy.
set(fetched_dir "${CMAKE_INSTALL_INCLUDEDIR}/flipq-dependencies")
if(flipq_eigen)
  target_link_libraries(flipq_core INTERFACE $<INSTALL_INTERFACE:Eigen3::Eigen>)
else()
  install(DIRECTORY "${flipq_eigen_SOURCE_DIR}/Eigen" DESTINATION "${fetched_dir}" COMPONENT library)
endif()
if(flipq_boost)
  target_link_libraries(flipq_core INTERFACE $<INSTALL_INTERFACE:Boost::headers>)
else()
  install(DIRECTORY "${flipq_boost_math_SOURCE_DIR}/include/boost/" DESTINATION "${fetched_dir}/boost" COMPONENT library)
endif()
if(NOT flipq_eigen OR NOT flipq_boost)
  target_include_directories(flipq_core INTERFACE "$<INSTALL_INTERFACE:${fetched_dir}>")
endif()

set_target_properties(flipq_core PROPERTIES EXPORT_NAME flipq)
install(TARGETS flipq_core EXPORT flipq INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT flipq NAMESPACE flipq:: FILE flipq-targets.cmake DESTINATION "${package_dir}" COMPONENT library)

configure_file("${CMAKE_CURRENT_LIST_DIR}/flipq-config.cmake.in" package/flipq-config.cmake @ONLY)
write_basic_package_version_file("${PROJECT_BINARY_DIR}/package/flipq-config-version.cmake"
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(
  FILES "${PROJECT_BINARY_DIR}/package/flipq-config.cmake" "${PROJECT_BINARY_DIR}/package/flipq-config-version.cmake"
        "${PROJECT_SOURCE_DIR}/cmake/flipq-feeds-dependencies.cmake"
  DESTINATION "${package_dir}"
  COMPONENT library)

include("${CMAKE_CURRENT_LIST_DIR}/pkg-config.cmake")

if(TARGET flipq)
  install(TARGETS flipq RUNTIME COMPONENT program)

  file(GLOB licences "${PROJECT_SOURCE_DIR}/examples/flipq/report/vendor/*/LICENSE")
  foreach(licence IN LISTS licences)
    cmake_path(GET licence PARENT_PATH folder)
    cmake_path(GET folder FILENAME name)
    install(FILES "${licence}" DESTINATION "${doc_dir}/licenses" RENAME "${name}.txt" COMPONENT program)
  endforeach()

  # The page takes its options from the program's own help, where the program can be run.
  if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
    set(program "${CMAKE_CROSSCOMPILING_EMULATOR};$<TARGET_FILE:flipq>")
  endif()
  install(
    CODE "include([[${CMAKE_CURRENT_LIST_DIR}/manual-page.cmake]])
          flipq_write_manual_page([[${PROJECT_BINARY_DIR}/package/flipq.1]] ${PROJECT_VERSION} [[${program}]])"
    COMPONENT program)
  install(FILES "${PROJECT_BINARY_DIR}/package/flipq.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1" COMPONENT program)
endif()
