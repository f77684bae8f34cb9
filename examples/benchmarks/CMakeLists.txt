# The programs that benchmark.py needs besides flipq itself.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(flipq-bench-${name} "${source}")
  target_link_libraries(flipq-bench-${name} PRIVATE flipq::flipq)
endforeach()
