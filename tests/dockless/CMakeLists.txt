flipq_add_test(dockless)
