// The functions of GLSL.std.450 that take floats apart, or pack them into words.
#include <spirv/unified1/GLSL.std.450.h>

#include <cmath>

#include "base/bits.hpp"
#include "spirv/operations/families.hpp"
#include "spirv/operations/formula.hpp"
#include "spirv/translate/memory.hpp"

namespace tuff::spirv {
namespace {

struct FloatFormat {
  explicit FloatFormat(ir::Type type)
      : mantissaBits(type == ir::Type::F16 ? 10 : (type == ir::Type::F32 ? 23 : 52)),
        bias(static_cast<int32_t>(lowBits(ir::bitCount(type) - mantissaBits - 2))) {}

  int32_t mantissaBits;
  int32_t bias;
};

// The fraction, then the whole part. Both have the sign of `x`.
ScalarPair splitAtPoint(Scalar x) {
  const Scalar whole = apply(ir::Op::Trunc, x);
  const Scalar fraction = select(x == whole, 0, x - whole);
  return {(fraction.bits() | (x.bits() & signBit(x.type()))).bitsAs(x.type()), whole};
}

// A significand in [0.5, 1), then the exponent.
ScalarPair splitExponent(Scalar x) {
  const auto [mantissaBits, bias] = FloatFormat(x.type());
  const Scalar isSubnormal = abs(x) < std::ldexp(1.0, 1 - bias);
  const Scalar bits = select(isSubnormal, x * std::ldexp(1.0, mantissaBits), x).bits();
  const uint64_t exponentMask = (signBit(x.type()) - 1) & ~lowBits(mantissaBits);
  const Scalar field = ((bits & exponentMask) >> mantissaBits).toU32();
  const Scalar exponent = select(isSubnormal, field - mantissaBits, field) - (bias - 1);
  const Scalar half = literal(x.type(), 0.5).bits();
  const Scalar significand = ((bits & ~exponentMask) | half).bitsAs(x.type());
  return {select(x == 0, x, significand), select(x == 0, 0, exponent)};
}

// Three factors reach from the smallest subnormal number past the largest finite one.
Scalar scaleByPowerOfTwo(Scalar x, Scalar exponent) {
  const auto [mantissaBits, bias] = FloatFormat(x.type());
  Scalar rest = exponent.bitCount() < 32 ? exponent.toSigned(ir::Type::I32) : exponent;
  for (int factor = 0; factor < 3; ++factor) {
    const Scalar step = apply(ir::Op::SMin, apply(ir::Op::SMax, rest, 1 - bias), bias);
    x = x * ((step + bias).toUnsigned(ir::asInteger(x.type())) << mantissaBits).bitsAs(x.type());
    rest = rest - step;
  }
  return x;
}

// The second result goes into a struct, or through a pointer.
void defineSplit(Translation& t, const Instruction& instruction, ScalarPair (*split)(Scalar)) {
  const ScalarSpan x = t.numbers(instruction[0]);
  checkDomain(x[0], Domain::Float);
  const Type& resultType = t.type(instruction.type);
  const bool returnsBoth = resultType.kind == TypeKind::Struct;
  const Type& secondType =
      returnsBoth ? *resultType.member(1).type : t.pointer(instruction[1]).type->pointee();
  Scalars results = mapToPairs(x.size(), [&](size_t index) {
    const auto [first, second] = split(x[index]);
    const bool resizes = ir::isInteger(second.type());
    return ScalarPair{first, resizes ? second.toSigned(secondType.scalar) : second};
  });
  if (!returnsBoth) {
    store(t, t.pointer(instruction[1]), ScalarSpan(results).subspan(x.size()));
    results.resize(x.size());
  }
  t.define(instruction, std::move(results));
}

enum class Encoding : uint8_t { Unorm, Snorm, Half };

struct PackingRow {
  GLSLstd450 pack;
  GLSLstd450 unpack;
  Encoding encoding;
  uint32_t fieldBits;

  uint32_t largest() const { return lowBits(fieldBits - (encoding == Encoding::Snorm ? 1 : 0)); }
};

constexpr PackingRow kPackings[] = {
    {GLSLstd450PackUnorm4x8, GLSLstd450UnpackUnorm4x8, Encoding::Unorm, 8},
    {GLSLstd450PackSnorm4x8, GLSLstd450UnpackSnorm4x8, Encoding::Snorm, 8},
    {GLSLstd450PackUnorm2x16, GLSLstd450UnpackUnorm2x16, Encoding::Unorm, 16},
    {GLSLstd450PackSnorm2x16, GLSLstd450UnpackSnorm2x16, Encoding::Snorm, 16},
    {GLSLstd450PackHalf2x16, GLSLstd450UnpackHalf2x16, Encoding::Half, 16},
};

ir::U32 encodeField(const PackingRow& row, ir::F32 value) {
  if (row.encoding == Encoding::Half) {
    return ir::cast<uint32_t>(ir::floatToHalf(value));
  }
  const ir::F32 bounded = clamp(value, row.encoding == Encoding::Snorm ? -1.0F : 0.0F, 1.0F);
  const ir::I32 field = ir::cast<int32_t>(roundEven(bounded * static_cast<float>(row.largest())));
  return ir::cast<uint32_t>(field) & lowBits(row.fieldBits);
}

ir::F32 decodeField(const PackingRow& row, ir::U32 word, uint32_t shift) {
  const auto largest = static_cast<float>(row.largest());
  if (row.encoding == Encoding::Half) {
    return ir::halfToFloat(ir::cast<uint16_t>(word >> shift));
  }
  if (row.encoding == Encoding::Unorm) {
    return ir::cast<float>(ir::cast<int32_t>((word >> shift) & row.largest())) / largest;
  }
  const uint32_t unused = 32 - row.fieldBits;
  const ir::I32 field = ir::cast<int32_t>(word << (unused - shift)) >> unused;
  return max(ir::cast<float>(field) / largest, -1.0F);
}

Scalars packFields(const PackingRow& row, ScalarSpan values) {
  ir::U32 word = 0;
  for (uint32_t index = 0; index < values.size(); ++index) {
    word = word | (encodeField(row, values[index].as<float>()) << (index * row.fieldBits));
  }
  return {word};
}

Scalars unpackFields(const PackingRow& row, ir::U32 word) {
  Scalars values;
  for (uint32_t shift = 0; shift < 32; shift += row.fieldBits) {
    values.emplace_back(decodeField(row, word, shift));
  }
  return values;
}

bool translatePacking(Translation& t, uint32_t function, const Instruction& instruction) {
  for (const PackingRow& row : kPackings) {
    if (function == row.pack) {
      t.define(instruction, packFields(row, t.numbers(instruction[0], 32 / row.fieldBits)));
      return true;
    }
    if (function == row.unpack) {
      t.define(instruction, unpackFields(row, t.scalar(instruction[0]).as<uint32_t>()));
      return true;
    }
  }
  return false;
}

}  // namespace

bool translateGlslBits(Translation& t, uint32_t function, const Instruction& instruction) {
  switch (function) {
    case GLSLstd450Modf:
    case GLSLstd450ModfStruct:
      defineSplit(t, instruction, splitAtPoint);
      return true;
    case GLSLstd450Frexp:
    case GLSLstd450FrexpStruct:
      defineSplit(t, instruction, splitExponent);
      return true;
    case GLSLstd450Ldexp:
      applyFormula(t, instruction, Domain::Float, scaleByPowerOfTwo);
      return true;
    case GLSLstd450PackDouble2x32:
      t.define(instruction, regroupBits(t.numbers(instruction[0]), ir::Type::F64));
      return true;
    case GLSLstd450UnpackDouble2x32:
      t.define(instruction, regroupBits(t.numbers(instruction[0]), ir::Type::I32));
      return true;
    default:
      return translatePacking(t, function, instruction);
  }
}

}  // namespace tuff::spirv
