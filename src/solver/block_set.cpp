#include "solver/block_set.hpp"

#include <algorithm>
#include <utility>

namespace cm {

template <class Real>
BlockSet<Real>::BlockSet(Communicator& communicator, Team team,
                         std::vector<std::unique_ptr<Block<Real>>> blocks,
                         std::vector<Real> right_side)
    : communicator_(communicator),
      team_(team),
      blocks_(std::move(blocks)),
      right_side_(std::move(right_side)) {
  double work = 0;
  double most_work = 0;
  for (const auto& block : blocks_) {
    degree_ += block->degree();
    const double order = block->program().moments;
    work += order * order * order;
    most_work = std::max(most_work, order * order * order);
  }
  communicator_.sum(std::span(&degree_, 1));
  threads_share_blocks_ = team_.pool != nullptr && most_work * team_.pool->size() > 1.5 * work;
}

template <class Real>
void BlockSet<Real>::sum_linked(std::span<Real> sums) const {
  const PhaseTimer timer(team_.profile(), Phase::linking);
  std::fill_n(sums.begin(), rows() + 1, Real{});
  for (const auto& block : blocks_) {
    const Real* linked = block->linked();
    for (const int row : block->program().rows) sums[row] += *linked++;
    sums[rows()] += *linked;
  }
  communicator_.sum(sums);
}

template <class Real>
bool BlockSet<Real>::all(bool condition) const {
  const PhaseTimer timer(team_.profile(), Phase::linking);
  double failed = condition ? 0 : 1;
  communicator_.max(std::span(&failed, 1));
  return failed == 0;
}

template class BlockSet<double>;
template class BlockSet<DoubleDouble>;

}  // namespace cm
