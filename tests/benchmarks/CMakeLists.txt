find_package(Python3 3.10 QUIET COMPONENTS Interpreter)
flipq_require(Python3::Interpreter flipq flipq-bench-city flipq-bench-fit)
add_test(NAME benchmarks COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/benchmark_test.py"
                                 $<TARGET_FILE_DIR:flipq>)
set_tests_properties(benchmarks PROPERTIES LABELS example)
