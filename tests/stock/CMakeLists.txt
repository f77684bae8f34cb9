flipq_add_test(stock)
