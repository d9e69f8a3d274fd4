// VertexSets: a list of sorted vertex sets, such as the maximal cliques V₁ … V_p, in two arrays.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace cm {

class VertexSets {
 public:
  std::size_t size() const { return starts_.size() - 1; }
  std::span<const int> operator[](std::size_t k) const {
    return {vertices_.data() + starts_[k], starts_[k + 1] - starts_[k]};
  }
  void push_back(std::span<const int> set) {
    vertices_.insert(vertices_.end(), set.begin(), set.end());
    starts_.push_back(vertices_.size());
  }
  void reserve(std::size_t sets, std::size_t vertices) {
    starts_.reserve(sets + 1);
    vertices_.reserve(vertices);
  }
  // Set k is vertices()[starts()[k] … starts()[k+1]).
  const std::vector<std::size_t>& starts() const { return starts_; }
  const std::vector<int>& vertices() const { return vertices_; }
  bool operator==(const VertexSets&) const = default;

 private:
  std::vector<std::size_t> starts_{0};
  std::vector<int> vertices_;
};

}  // namespace cm
