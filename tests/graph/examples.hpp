// Graphs and matrices for the tests, and the maximal cliques by their definition.
#pragma once

#include <algorithm>
#include <fstream>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "base/matrix.hpp"
#include "graph/sparsity.hpp"
#include "graph/vertex_sets.hpp"

namespace cm::examples {

using Lists = std::vector<std::vector<int>>;

inline Lists lists(const VertexSets& sets) {
  Lists result;
  for (std::size_t k = 0; k < sets.size(); ++k) result.emplace_back(sets[k].begin(), sets[k].end());
  return result;
}

inline VertexSets vertex_sets(const Lists& lists) {
  VertexSets sets;
  for (const auto& list : lists) sets.push_back(list);
  return sets;
}

// The graph with the edges a < b ≤ a + reach that pass the test.
template <class Test>
Sparsity graph_where(int order, Test test, int reach = 1'000'000) {
  std::vector<std::pair<int, int>> edges;
  for (int a = 0; a < order; ++a) {
    for (int b = a + 1; b < order && b <= a + reach; ++b) {
      if (test(a, b)) edges.emplace_back(a, b);
    }
  }
  return {Graph(order, edges), std::nullopt, {}};
}

template <class Test>
Sparsity bipartite_where(int rows, int columns, Test test) {
  Sparsity sparsity = graph_where(
      rows + columns, [&](int a, int b) { return a < rows && b >= rows && test(a, b - rows); });
  sparsity.split = rows;
  return sparsity;
}

inline Sparsity crown(int n) {
  return bipartite_where(n, n, [](int i, int j) { return i != j; });
}

inline Sparsity banded(int order, int bandwidth) {
  return graph_where(
      order, [](int, int) { return true; }, bandwidth);
}

inline std::vector<int> members(unsigned mask) {
  std::vector<int> set;
  for (int v = 0; mask >> v != 0; ++v) {
    if ((mask >> v & 1) != 0) set.push_back(v);
  }
  return set;
}

// By the seed: bipartite, plain, or with forbidden sets. It has at most nine vertices.
inline Sparsity random_sparsity(unsigned seed) {
  std::mt19937 random(seed);
  const unsigned density = random() % 11;
  const auto coin = [&](int, int) { return random() % 10 < density; };
  const auto order = static_cast<int>(random() % 10);
  if (seed % 3 == 0) return bipartite_where(order / 2, static_cast<int>(random() % 6), coin);
  Sparsity sparsity = graph_where(order, coin);
  for (unsigned k = 0; seed % 3 == 2 && k < seed % 13; ++k) {
    const std::vector<int> set = members(random() % (1U << order));
    if (set.size() == 1 || set.size() > 2) sparsity.forbidden.push_back(set);
  }
  return sparsity;
}

inline bool is_clique(const Sparsity& sparsity, const std::vector<int>& set) {
  for (const int a : set) {
    for (const int b : set) {
      if (!sparsity.compatible(a, b)) return false;
    }
  }
  for (const auto& forbidden : sparsity.forbidden) {
    if (std::ranges::includes(set, forbidden)) return false;
  }
  return !sparsity.split ||
         (!set.empty() && set.front() < *sparsity.split && set.back() >= *sparsity.split);
}

inline Lists naive_maximal_cliques(const Sparsity& sparsity) {
  const int order = sparsity.graph.order();
  Lists cliques;
  for (unsigned mask = 0; mask < 1U << order; ++mask) {
    bool is_maximal = is_clique(sparsity, members(mask));
    for (int v = 0; v < order && is_maximal; ++v) {
      is_maximal = (mask >> v & 1) != 0 || !is_clique(sparsity, members(mask | 1U << v));
    }
    if (is_maximal) cliques.push_back(members(mask));
  }
  std::ranges::sort(cliques);
  return cliques;
}

inline Matrix paper_matrix(const std::string& name) {
  std::ifstream file(TEST_DATA "/matrices/" + name + ".csv");
  std::vector<std::vector<Rational>> rows;
  for (std::string line; std::getline(file, line);) {
    std::istringstream cells(line);
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, ',');) rows.back().emplace_back(cell);
  }
  return Matrix::from_rows(rows);
}

inline Sparsity support(const Matrix& a) {
  std::vector<std::pair<int, int>> edges;
  edges.reserve(a.entries().size());
  for (const Matrix::Entry& entry : a.entries()) edges.emplace_back(entry.row, entry.column);
  return {Graph(a.rows(), edges), std::nullopt, {}};
}

}  // namespace cm::examples
