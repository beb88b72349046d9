"""tuff-cts: runs the Khronos Vulkan conformance suite on Tuff or on any other driver."""
