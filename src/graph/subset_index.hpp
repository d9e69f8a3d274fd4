// SubsetIndex: a trie of sorted vertex sets that finds those inside a given set U, by following
// only the branches whose vertices are in U.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace cm {

class SubsetIndex {
 public:
  // The set must not be in the index.
  void insert(std::span<const int> set, int id) {
    const std::uint64_t bits = signature(set);
    int node = 0;
    ++nodes_[0].sets;
    for (const int vertex : set) {
      auto& children = nodes_[node].children;
      auto child = std::ranges::lower_bound(children, std::pair(vertex, 0));
      if (child == children.end() || child->first != vertex) {
        child = children.emplace(child, vertex, nodes_.size());
      }
      const int parent = std::exchange(node, child->second);
      if (node == nodes_.size()) nodes_.push_back({{}, parent});
      nodes_[node].common = nodes_[node].sets == 0 ? bits : nodes_[node].common & bits;
      ++nodes_[node].sets;
    }
    nodes_[node].id = id;
  }

  // Removes the subsets of this set, and returns their ids.
  std::vector<int> extract_subsets(std::span<const int> set) {
    const std::uint64_t absent = ~signature(set);
    std::vector<int> ids;
    std::vector<std::pair<int, std::span<const int>>> pending{{0, set}};
    while (!pending.empty()) {
      auto [node, rest] = pending.back();
      pending.pop_back();
      if (nodes_[node].id >= 0) ids.push_back(remove(node));
      std::span<const std::pair<int, int>> children = nodes_[node].children;
      while (!children.empty() && !rest.empty()) {
        const auto [vertex, child] = children.front();
        if (vertex < rest.front()) {
          children = {std::ranges::lower_bound(children, std::pair(rest.front(), 0)),
                      children.end()};
        } else if (vertex > rest.front()) {
          rest = {std::ranges::lower_bound(rest, vertex), rest.end()};
        } else {
          rest = rest.subspan(1);
          children = children.subspan(1);
          if (nodes_[child].sets > 0 && (nodes_[child].common & absent) == 0)
            pending.emplace_back(child, rest);
        }
      }
    }
    return ids;
  }

 private:
  struct Node {
    std::vector<std::pair<int, int>> children;  // (vertex, node), sorted
    int parent = -1;
    int sets = 0;              // that end here or below
    int id = -1;               // of the set that ends here
    std::uint64_t common = 0;  // bits in the signatures of all those sets, which cut a search short
  };

  static std::uint64_t signature(std::span<const int> set) {
    std::uint64_t bits = 0;
    for (const int vertex : set) bits |= std::uint64_t{1} << (vertex % 64);
    return bits;
  }

  int remove(int node) {
    for (int above = node; above >= 0; above = nodes_[above].parent) --nodes_[above].sets;
    return std::exchange(nodes_[node].id, -1);
  }

  std::vector<Node> nodes_ = std::vector<Node>(1);
};

}  // namespace cm
