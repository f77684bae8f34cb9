flipq_add_test(queue)
