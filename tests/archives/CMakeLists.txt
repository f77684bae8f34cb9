flipq_add_test(archives flipq::feeds)
