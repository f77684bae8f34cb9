flipq_add_test(simulate)
