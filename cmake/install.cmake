# The headers, the CMake package and, where it is built, the flipq program.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/flipq")

install(DIRECTORY "${PROJECT_SOURCE_DIR}/include/flipq" TYPE INCLUDE COMPONENT library)
install(FILES "${PROJECT_SOURCE_DIR}/LICENSE" DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/flipq" COMPONENT library)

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
        "${CMAKE_CURRENT_LIST_DIR}/flipq-feeds-dependencies.cmake"
  DESTINATION "${package_dir}"
  COMPONENT library)

if(TARGET flipq)
  install(TARGETS flipq RUNTIME COMPONENT program)
endif()
