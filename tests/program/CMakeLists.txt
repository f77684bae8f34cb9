# Runs the built program as a user would.
flipq_require(flipq)
flipq_add_test(program)
add_dependencies(program_test flipq)
target_compile_definitions(program_test PRIVATE FLIPQ_PROGRAM_FOLDER="$<TARGET_FILE_DIR:flipq>")
