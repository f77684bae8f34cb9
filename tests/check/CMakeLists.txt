flipq_add_test(check)
