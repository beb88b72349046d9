test_areas += {'stages': {'sources': files('stages_test.cpp', 'tessellator_test.cpp')}}
