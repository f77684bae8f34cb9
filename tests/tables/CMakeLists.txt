flipq_add_test(tables)
