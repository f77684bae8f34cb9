flipq_add_test(plan)
