#include "graph/supergraph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "graph/cliques.hpp"
#include "graph/elimination.hpp"
#include "graph/neighborhoods.hpp"

namespace cm {
namespace {

// One of the sets holds a whole side, so this is far beyond what could be solved.
constexpr int max_side = 10'000;

[[noreturn]] void refuse_chordal_extension() {
  throw LimitError(
      "the chordal extension of this graph is too large; merge its cliques with --max-cliques");
}

// The neighborhoods in the compatibility graph on the usable vertices.
std::vector<Bitset> compatibility(const Sparsity& sparsity, const std::vector<bool>& usable) {
  const auto is_first = [&](int v) { return v < sparsity.split.value_or(0); };
  Bitset all;
  Bitset first_side;
  Bitset second_side;
  for (int v = 0; v < usable.size(); ++v) {
    if (!usable[v]) continue;
    all.insert(v);
    if (sparsity.split) (is_first(v) ? first_side : second_side).insert(v);
  }
  if (std::max(first_side.count(), second_side.count()) > max_side) refuse_chordal_extension();
  std::vector<Bitset> rows = neighborhoods(sparsity.graph);
  for (int v = 0; v < usable.size(); ++v) {
    rows[v].unite(is_first(v) ? first_side : second_side);
    rows[v].intersect(all);
    if (!usable[v]) rows[v] = {};
  }
  return rows;
}

bool is_one_sided(const Sparsity& sparsity, const std::vector<int>& set) {
  return sparsity.split && (set.front() >= *sparsity.split || set.back() < *sparsity.split);
}

}  // namespace

VertexSets chordal_cliques(const Sparsity& sparsity) {
  const std::vector<bool> usable = usable_vertices(sparsity);
  const std::optional<Elimination> elimination = eliminate(compatibility(sparsity, usable));
  if (!elimination) refuse_chordal_extension();
  const auto& [vertex_at, step_of, later] = *elimination;

  VertexSets sets;
  std::vector<bool> is_inside_a_child(usable.size());
  for (int step = 0; step < usable.size(); ++step) {
    if (!later[step].empty() && later[later[step][0]].size() + 1 == later[step].size()) {
      is_inside_a_child[later[step][0]] = true;
    }
    if (is_inside_a_child[step] || !usable[vertex_at[step]]) continue;
    std::vector<int> front{vertex_at[step]};
    for (const int other : later[step]) front.push_back(vertex_at[other]);
    std::ranges::sort(front);
    if (!is_one_sided(sparsity, front)) sets.push_back(front);
  }
  if (sets.size() == 0 && !sparsity.split) sets.push_back({});
  return in_dictionary_order(sets);
}

VertexSets supergraph_cliques(const Sparsity& sparsity, const Graph& extra_edges) {
  const int order = sparsity.graph.order();
  std::vector<std::pair<int, int>> edges;
  for (const Graph* graph : {&sparsity.graph, &extra_edges}) {
    for (int a = 0; a < graph->order(); ++a) {
      for (const int b : graph->neighbors(a)) {
        if (b >= order) {
          throw InputError(
              fmt::format("the supergraph has an edge at vertex {}, but there are "
                          "only {} vertices",
                          b + 1, order));
        }
        // The vertices of one side are compatible already.
        if (a < b && !is_one_sided(sparsity, {a, b})) edges.emplace_back(a, b);
      }
    }
  }
  return maximal_cliques({Graph(order, edges), sparsity.split, sparsity.forbidden});
}

}  // namespace cm
