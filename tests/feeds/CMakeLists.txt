flipq_add_test(feeds flipq::feeds)
