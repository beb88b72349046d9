test_areas += {'compiler': {'sources': files('vectoriser_test.cpp'), 'dependencies': [driver]}}
