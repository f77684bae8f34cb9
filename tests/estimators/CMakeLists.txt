flipq_add_test(estimators)
