flipq_add_test(trips)
