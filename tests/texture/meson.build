test_areas += {'texture': {'sources': files('format_test.cpp', 'sampling_test.cpp')}}
