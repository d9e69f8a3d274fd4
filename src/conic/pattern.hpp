// Pattern: the index table of a structured symmetric matrix. Places that always hold the same
// number form a class. In a moment matrix the class of (α, β) is the monomial x^(α+β).
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

namespace cm {

struct Pattern {
  struct Place {
    int row;  // at least `column`
    int column;
    int owner;     // its class
    float weight;  // ½ on the diagonal and 1 below it
  };

  // `table` is the lower triangle, row by row, with -1 for a place that is always zero.
  Pattern(int order, int classes, const std::vector<int>& table);

  int classes() const { return static_cast<int>(starts.size()) - 1; }

  int order;
  std::vector<int> starts;  // class c is places[starts[c] … starts[c+1])
  std::vector<Place> places;
};

// Gives cliques of one shape the same table. Safe to use from several threads.
class PatternCache {
 public:
  std::shared_ptr<const Pattern> find(int order, int classes, std::vector<int> table);

 private:
  std::mutex mutex_;
  std::map<std::vector<int>, std::weak_ptr<const Pattern>> patterns_;
  std::size_t sweep_at_ = 256;
};

}  // namespace cm
