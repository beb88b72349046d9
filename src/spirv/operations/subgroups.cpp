// Subgroup operations, all made of ballots and shuffles.
#include <bit>
#include <limits>

#include "ir/control.hpp"
#include "spirv/operations/families.hpp"
#include "spirv/operations/formula.hpp"
#include "spirv/translate/subgroup.hpp"

namespace tuff::spirv {
namespace {

using Combine = Scalar (*)(Scalar, Scalar);

// The value that leaves the other operand unchanged.
enum class Identity : uint8_t { Zero, One, AllOnes, Highest, Lowest };

struct ReductionRow {
  Op key;
  Domain domain;
  Combine combine;
  Identity identity;
};

template <ir::Op Operation>
Scalar combineBy(Scalar a, Scalar b) {
  return apply(Operation, a, b);
}

constexpr ReductionRow kReductions[] = {
    {Op::OpGroupNonUniformIAdd, Domain::Integer, combineBy<ir::Op::Add>, Identity::Zero},
    {Op::OpGroupNonUniformFAdd, Domain::Float, combineBy<ir::Op::FAdd>, Identity::Zero},
    {Op::OpGroupNonUniformIMul, Domain::Integer, combineBy<ir::Op::Mul>, Identity::One},
    {Op::OpGroupNonUniformFMul, Domain::Float, combineBy<ir::Op::FMul>, Identity::One},
    {Op::OpGroupNonUniformSMin, Domain::Integer, combineBy<ir::Op::SMin>, Identity::Highest},
    {Op::OpGroupNonUniformUMin, Domain::Integer, combineBy<ir::Op::UMin>, Identity::AllOnes},
    {Op::OpGroupNonUniformFMin, Domain::Float, minNumber, Identity::Highest},
    {Op::OpGroupNonUniformSMax, Domain::Integer, combineBy<ir::Op::SMax>, Identity::Lowest},
    {Op::OpGroupNonUniformUMax, Domain::Integer, combineBy<ir::Op::UMax>, Identity::Zero},
    {Op::OpGroupNonUniformFMax, Domain::Float, maxNumber, Identity::Lowest},
    {Op::OpGroupNonUniformBitwiseAnd, Domain::Integer, combineBy<ir::Op::And>, Identity::AllOnes},
    {Op::OpGroupNonUniformBitwiseOr, Domain::Integer, combineBy<ir::Op::Or>, Identity::Zero},
    {Op::OpGroupNonUniformBitwiseXor, Domain::Integer, combineBy<ir::Op::Xor>, Identity::Zero},
    {Op::OpGroupNonUniformLogicalAnd, Domain::Boolean, combineBy<ir::Op::And>, Identity::One},
    {Op::OpGroupNonUniformLogicalOr, Domain::Boolean, combineBy<ir::Op::Or>, Identity::Zero},
    {Op::OpGroupNonUniformLogicalXor, Domain::Boolean, combineBy<ir::Op::Xor>, Identity::Zero},
};

Scalar identityOf(Identity identity, ir::Type type) {
  constexpr double kUnbounded = std::numeric_limits<double>::infinity();
  switch (identity) {
    case Identity::Zero:
      return literal(type, 0);
    case Identity::One:
      return literal(type, 1);
    case Identity::AllOnes:
      return literal(type, -1);
    case Identity::Highest:
      return ir::isFloat(type) ? literal(type, kUnbounded) : literal(type, signBit(type) - 1);
    default:
      return ir::isFloat(type) ? literal(type, -kUnbounded) : literal(type, signBit(type));
  }
}

Scalar fromLane(Scalar value, ir::U32 lane) {
  return apply(ir::Op::Shuffle, value, Scalar(lane & (subgroupSize() - 1)));
}

// Each lane gets the result for its cluster.
Scalar reduceClusters(Scalar value, Combine combine, uint32_t clusterSize) {
  for (uint32_t distance = 1; distance < clusterSize; distance *= 2) {
    value = combine(value, fromLane(value, ir::laneIndex() ^ distance));
  }
  // Taking one lane's tells the lane analysis that all agree.
  return clusterSize == subgroupSize() ? fromLane(value, 0) : value;
}

Scalar scanInclusive(Scalar value, Combine combine) {
  const ir::U32 lane = ir::laneIndex();
  for (uint32_t distance = 1; distance < subgroupSize(); distance *= 2) {
    value = select(lane >= distance, combine(fromLane(value, lane - distance), value), value);
  }
  return value;
}

uint32_t clusterSizeOf(Translation& t, const Instruction& instruction) {
  constexpr size_t kClusterSize = 3;
  const uint32_t size =
      instruction.size() > kClusterSize ? t.constant(instruction[kClusterSize]) : subgroupSize();
  if (!std::has_single_bit(size)) {
    rejectShader("cluster size {} is not a power of two", size);
  }
  return std::min(size, subgroupSize());
}

Scalars reduceOrScan(Translation& t, const Instruction& instruction, const ReductionRow& row) {
  using spv::GroupOperation;
  const auto operation = static_cast<GroupOperation>(instruction[1]);
  if (operation > GroupOperation::ClusteredReduce) {
    rejectShader("group operation {} is not supported", instruction[1]);
  }
  return mapScalars(t.numbers(instruction[2]), [&](Scalar value) {
    checkDomain(value, row.domain);
    const Scalar identity = identityOf(row.identity, value.type());
    const Scalar share = select(ir::isActiveLane(), value, identity);
    if (operation == GroupOperation::InclusiveScan) {
      return scanInclusive(share, row.combine);
    }
    if (operation == GroupOperation::ExclusiveScan) {
      const ir::U32 lane = ir::laneIndex();
      return select(lane == 0, identity, fromLane(scanInclusive(share, row.combine), lane - 1));
    }
    return reduceClusters(share, row.combine, clusterSizeOf(t, instruction));
  });
}

// For the instructions that give each lane another lane's value.
std::optional<ir::U32> sourceLane(Translation& t, const Instruction& instruction) {
  const ir::U32 lane = ir::laneIndex();
  const auto operand = [&] { return t.scalar(instruction[2]).toU32(); };
  switch (instruction.opcode) {
    case Op::OpGroupNonUniformBroadcastFirst:
      return ir::firstActiveLane();
    case Op::OpGroupNonUniformBroadcast:
    case Op::OpGroupNonUniformShuffle:
      return operand();
    case Op::OpGroupNonUniformShuffleXor:
      return lane ^ operand();
    case Op::OpGroupNonUniformShuffleUp:
      return lane - operand();
    case Op::OpGroupNonUniformShuffleDown:
      return lane + operand();
    case Op::OpGroupNonUniformRotateKHR: {
      const uint32_t within = clusterSizeOf(t, instruction) - 1;
      return (lane & ~within) | ((lane + operand()) & within);
    }
    case Op::OpGroupNonUniformQuadBroadcast:
      return (lane & ~3U) | (operand() & 3);
    case Op::OpGroupNonUniformQuadSwap:
      return lane ^ (operand() + 1);
    default:
      return std::nullopt;
  }
}

ir::Bool allLanesEqual(ScalarSpan value) {
  Scalar differs = ir::Bool(false);
  for (const Scalar component : value) {
    differs = differs | (component != fromLane(component, ir::firstActiveLane()));
  }
  return !ir::anyLane(differs.as<bool>());
}

ir::U32 ballotOperand(Translation& t, Id id) {
  return t.numbers(id, 4)[0].as<uint32_t>() & subgroupLanes();
}

ir::U32 countBallotBits(Translation& t, const Instruction& instruction) {
  const auto operation = static_cast<spv::GroupOperation>(instruction[1]);
  const ir::U32 bits = ballotOperand(t, instruction[2]);
  if (operation == spv::GroupOperation::Reduce) {
    return popCount(bits);
  }
  const uint32_t firstLeftOut = operation == spv::GroupOperation::InclusiveScan ? 2 : 1;
  return popCount(bits & ((firstLeftOut << ir::laneIndex()) - 1));
}

Scalars voteOrBallot(Translation& t, const Instruction& instruction) {
  const auto predicate = [&] { return t.scalar(instruction[1]).as<bool>(); };
  const auto bitOfLane = [&](ir::U32 lane) {
    return ((ballotOperand(t, instruction[1]) >> lane) & 1) != 0;
  };
  const auto resized = [&](Scalar n) { return n.toUnsigned(t.type(instruction.type).scalar); };
  switch (instruction.opcode) {
    case Op::OpGroupNonUniformElect:
      return {ir::laneIndex() == ir::firstActiveLane()};
    case Op::OpGroupNonUniformAll:
      return {!ir::anyLane(!predicate())};
    case Op::OpGroupNonUniformAny:
      return {ir::anyLane(predicate())};
    case Op::OpGroupNonUniformAllEqual:
      return {allLanesEqual(t.numbers(instruction[1]))};
    case Op::OpGroupNonUniformBallot:
      return {ir::ballot(predicate()), ir::U32(0), ir::U32(0), ir::U32(0)};
    case Op::OpGroupNonUniformInverseBallot:
      return {bitOfLane(ir::laneIndex())};
    case Op::OpGroupNonUniformBallotBitExtract:
      return {bitOfLane(t.scalar(instruction[2]).toU32())};
    case Op::OpGroupNonUniformBallotBitCount:
      return {resized(countBallotBits(t, instruction))};
    case Op::OpGroupNonUniformBallotFindLSB:
      return {resized(trailingZeros(ballotOperand(t, instruction[1])))};
    default:
      return {resized(31 - leadingZeros(ballotOperand(t, instruction[1])))};
  }
}

}  // namespace

bool translateSubgroupOperation(Translation& t, const Instruction& instruction) {
  const Op opcode = instruction.opcode;
  if ((opcode < Op::OpGroupNonUniformElect || opcode > Op::OpGroupNonUniformQuadSwap) &&
      opcode != Op::OpGroupNonUniformRotateKHR) {
    return false;
  }
  if (static_cast<spv::Scope>(t.constant(instruction[0])) != spv::Scope::Subgroup) {
    rejectShader("the scope is not Subgroup");
  }
  EntryPoint& entryPoint = t.entryPoint();
  entryPoint.observesSubgroup = true;
  // These need a quad's helper lanes, as derivatives do.
  entryPoint.usesDerivatives |=
      opcode == Op::OpGroupNonUniformQuadBroadcast || opcode == Op::OpGroupNonUniformQuadSwap;
  if (const ReductionRow* row = findRow(kReductions, opcode)) {
    t.define(instruction, reduceOrScan(t, instruction, *row));
  } else if (const std::optional<ir::U32> lane = sourceLane(t, instruction)) {
    t.define(instruction, mapScalars(t.numbers(instruction[1]),
                                     [&](Scalar value) { return fromLane(value, *lane); }));
  } else {
    t.define(instruction, voteOrBallot(t, instruction));
  }
  return true;
}

}  // namespace tuff::spirv
