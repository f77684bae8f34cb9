# `cpack` makes a .tar.gz of all that is installed, and a .deb where Debian's tools are present.
set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_CONTACT "The flipq project" CACHE STRING "Who answers for the packages")
set(CPACK_PACKAGE_VENDOR flipq)
set(CPACK_PACKAGE_DESCRIPTION
    "Trip records miss every rider who found the station empty. flipq estimates
that demand for each station and hour, checks the estimate, and plans the
opening stock. It is a header-only C++20 library and a program.")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_STRIP_FILES ON)
set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "^${PROJECT_SOURCE_DIR}/build[^/]*/" /node_modules/)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_VERBATIM_VARIABLES ON)
# Packages must not take their folders' permissions from whoever builds them.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                                                WORLD_EXECUTE)

find_program(FLIPQ_DPKG_SHLIBDEPS dpkg-shlibdeps)
mark_as_advanced(FLIPQ_DPKG_SHLIBDEPS CPACK_PACKAGE_CONTACT)
if(FLIPQ_DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= ${flipq_oldest_eigen}), libboost-dev (>= ${flipq_oldest_boost})")
# What only the headers of flipq::feeds need.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libarchive-dev, zlib1g-dev, libcctz-dev, libsimdjson-dev, libexpat1-dev")
if(TARGET flipq)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", tzdata")
else()
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE all)
endif()

include(CPack)
