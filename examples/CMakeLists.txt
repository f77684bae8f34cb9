# Each one-page example is a program of its own, and needs only the core.
file(GLOB pages CONFIGURE_DEPENDS *.cpp)
foreach(page IN LISTS pages)
  get_filename_component(name ${page} NAME_WE)
  add_executable(${name} ${page})
  target_link_libraries(${name} PRIVATE flipq::flipq)
endforeach()

file(GLOB programs CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(program IN LISTS programs)
  get_filename_component(folder ${program} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
