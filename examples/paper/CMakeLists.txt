# All but the command line, so that the tests can link it. As one unit it compiles Eigen once, not for each file.
add_library(flipq_paper_parts STATIC experiment.cpp figure.cpp gaussian_process.cpp limits.cpp methods.cpp
                                     quantile_network.cpp survey.cpp synthetic_figures.cpp)
set_target_properties(flipq_paper_parts PROPERTIES UNITY_BUILD ON)
target_include_directories(flipq_paper_parts PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(flipq_paper_parts PUBLIC flipq::flipq)

flipq_require_for(FLIPQ_BUILD_EXAMPLES flipq::feeds CLI11::CLI11)
add_executable(flipq-paper main.cpp)
target_link_libraries(flipq-paper PRIVATE flipq_paper_parts flipq::feeds CLI11::CLI11)
flipq_optimise_lightly(flipq-paper)
