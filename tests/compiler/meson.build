test_areas += {'compiler': {'sources': files('pipeline_cache_test.cpp', 'vectoriser_test.cpp'), 'dependencies': [driver]}}
