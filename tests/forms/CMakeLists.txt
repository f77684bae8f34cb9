flipq_add_test(forms flipq::feeds)
