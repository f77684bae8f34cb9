flipq_add_test(writers)
