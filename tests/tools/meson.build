test_areas += {'tools': {'sources': files('kit_test.cpp')}}
