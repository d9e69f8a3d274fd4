#include "graph/elimination.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace cm {
namespace {

constexpr std::size_t max_word_operations = 1'000'000'000;
constexpr std::size_t max_edges = 30'000'000;

// The graph that is left. Each neighborhood includes its own vertex.
class RemainingGraph {
 public:
  explicit RemainingGraph(std::vector<Bitset> neighborhoods) : closed_(std::move(neighborhoods)) {
    for (int v = 0; v < closed_.size(); ++v) {
      closed_[v].insert(v);
      sizes_.push_back(closed_[v].count());
      by_size_.emplace(sizes_[v], v);
      untested_.insert(untested_.end(), v);
    }
  }

  bool is_affordable() const { return work_ <= max_word_operations && edges_ <= max_edges; }

  // Removes the next vertex, and returns it with its neighbors.
  std::pair<int, std::vector<int>> remove_next() {
    const std::optional<int> simplicial = find_simplicial();
    const int vertex = simplicial.value_or(by_size_.begin()->second);
    by_size_.erase({sizes_[vertex], vertex});
    Bitset front = std::exchange(closed_[vertex], {});
    front.erase(vertex);
    std::vector<int> neighbors;
    front.append_to(neighbors);
    edges_ += neighbors.size();
    for (const int v : neighbors) {
      closed_[v].erase(vertex);
      const int fill = simplicial ? 0 : front.count_outside(closed_[v]);
      if (fill > 0) closed_[v].unite(front);
      work_ += front.words() + (fill > 0 ? closed_[v].words() : 0);
      resize(v, sizes_[v] + fill - 1);
      untested_.insert(v);
    }
    return {vertex, std::move(neighbors)};
  }

 private:
  std::optional<int> find_simplicial() {
    while (!untested_.empty()) {
      const int vertex = untested_.extract(untested_.begin()).value();
      const Bitset& front = closed_[vertex];
      const auto sees_front = [&](int v) {
        if (sizes_[v] < sizes_[vertex]) return false;
        work_ += front.words();
        return front.is_subset_of(closed_[v]);
      };
      if (front.all_of(sees_front)) return vertex;
    }
    return std::nullopt;
  }

  void resize(int vertex, int size) {
    auto node = by_size_.extract({sizes_[vertex], vertex});
    node.value().first = sizes_[vertex] = size;
    by_size_.insert(std::move(node));
  }

  std::vector<Bitset> closed_;
  std::vector<int> sizes_;
  std::set<std::pair<int, int>> by_size_;
  std::set<int> untested_;
  std::size_t work_ = 0;
  std::size_t edges_ = 0;
};

}  // namespace

std::optional<Elimination> eliminate(std::vector<Bitset> neighborhoods) {
  const auto order = static_cast<int>(neighborhoods.size());
  RemainingGraph graph(std::move(neighborhoods));
  Elimination elimination;
  elimination.step_of.resize(order);
  for (int step = 0; step < order; ++step) {
    if (!graph.is_affordable()) return std::nullopt;
    auto [vertex, neighbors] = graph.remove_next();
    elimination.vertex_at.push_back(vertex);
    elimination.step_of[vertex] = step;
    elimination.later.push_back(std::move(neighbors));
  }
  for (std::vector<int>& later : elimination.later) {
    for (int& v : later) v = elimination.step_of[v];
    std::sort(later.begin(), later.end());
  }
  return elimination;
}

}  // namespace cm
