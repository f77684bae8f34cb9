# Runs the built program as a user would.
flipq_require(flipq)
flipq_add_test(program)
target_compile_definitions(flipq-tests PRIVATE FLIPQ_PROGRAM_FOLDER="$<TARGET_FILE_DIR:flipq>")
