// The frame around a compute shader that is written in SPIR-V assembly.
#pragma once

#include <string>

#include "support/shader.hpp"

namespace tuff::test {

// Eight invocations. `body` has the invocation's index as %id, and leaves a %result to be stored at
// that index of binding 0. Bindings 0 and 1 are %out and %other, arrays of uint.
struct ModuleText {
  std::string body = "%result = OpCopyObject %uint %id";
  std::string declarations;
  std::string functions;
  std::string capabilities;
  std::string decorations;

  Spirv assemble() const {
    return test::assemble("OpCapability Shader\n" + capabilities + R"(
        %glsl = OpExtInstImport "GLSL.std.450"
        OpMemoryModel Logical GLSL450
        OpEntryPoint GLCompute %main "main" %index
        OpExecutionMode %main LocalSize 8 1 1
        OpDecorate %index BuiltIn LocalInvocationIndex
        OpDecorate %words ArrayStride 4
        OpDecorate %uintPointer ArrayStride 4
        OpDecorate %block Block
        OpMemberDecorate %block 0 Offset 0
        OpDecorate %out DescriptorSet 0
        OpDecorate %out Binding 0
        OpDecorate %other DescriptorSet 0
        OpDecorate %other Binding 1
        )" + decorations + R"(
        %void = OpTypeVoid
        %bool = OpTypeBool
        %uint = OpTypeInt 32 0
        %float = OpTypeFloat 32
        %action = OpTypeFunction %void
        %words = OpTypeRuntimeArray %uint
        %block = OpTypeStruct %words
        %blockPointer = OpTypePointer StorageBuffer %block
        %uintPointer = OpTypePointer StorageBuffer %uint
        %inputPointer = OpTypePointer Input %uint
        %u0 = OpConstant %uint 0
        %u1 = OpConstant %uint 1
        %u2 = OpConstant %uint 2
        %u3 = OpConstant %uint 3
        %u10 = OpConstant %uint 10
        %index = OpVariable %inputPointer Input
        %out = OpVariable %blockPointer StorageBuffer
        %other = OpVariable %blockPointer StorageBuffer
        )" + declarations + R"(
        %main = OpFunction %void None %action
        %entry = OpLabel
        %id = OpLoad %uint %index
        %small = OpULessThan %bool %id %u3
        )" + body + R"(
        %place = OpAccessChain %uintPointer %out %u0 %id
        OpStore %place %result
        OpReturn
        OpFunctionEnd
        )" + functions,
                          3);
  }
};

}  // namespace tuff::test
