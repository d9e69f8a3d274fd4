#include "conic/pattern.hpp"

#include <numeric>
#include <utility>

namespace cm {

Pattern::Pattern(int order, int classes, const std::vector<int>& table)
    : order(order), starts(classes + 1) {
  for (const int entry : table) {
    if (entry >= 0) ++starts[entry + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  places.resize(starts.back());
  std::vector<int> next(starts);
  const int* entry = table.data();
  for (int row = 0; row < order; ++row) {
    for (int column = 0; column <= row; ++column, ++entry) {
      if (*entry >= 0) places[next[*entry]++] = {row, column, *entry, row == column ? 0.5F : 1.0F};
    }
  }
}

std::shared_ptr<const Pattern> PatternCache::find(int order, int classes, std::vector<int> table) {
  table.push_back(classes);
  const std::lock_guard lock(mutex_);
  if (patterns_.size() >= sweep_at_) {
    std::erase_if(patterns_, [](const auto& item) { return item.second.expired(); });
    sweep_at_ = 2 * patterns_.size() + 256;
  }
  std::weak_ptr<const Pattern>& slot = patterns_[table];
  std::shared_ptr<const Pattern> pattern = slot.lock();
  if (!pattern) {
    table.pop_back();
    slot = pattern = std::make_shared<const Pattern>(order, classes, table);
  }
  return pattern;
}

}  // namespace cm
