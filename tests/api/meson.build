test_areas += {'api': {'sources': files('device_test.cpp', 'queue_test.cpp'), 'dependencies': [driver_base]}}
