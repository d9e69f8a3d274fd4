// covers_cliques. Every clique lies in a maximal one, so it checks all cliques and never needs to
// know which are maximal. It shares no search with maximal_cliques.
#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "graph/neighborhoods.hpp"
#include "graph/supergraph.hpp"

namespace cm {
namespace {

using List = std::vector<int>;

class CoverCheck {
 public:
  CoverCheck(const Sparsity& sparsity, const VertexSets& sets)
      : sparsity_(sparsity),
        sets_(sets),
        holders_(sets_by_vertex(sets, std::max(sparsity.graph.order(), vertex_bound(sets)))),
        forbidden_with_(sets_by_vertex(sparsity.forbidden, sparsity.graph.order())),
        is_left_(usable_vertices(sparsity)) {}

  // A vertex is removed once all cliques through it are known to be covered.
  bool run() {
    remove_easy_vertices();
    for (int v = 0; v < is_left_.size(); ++v) {
      if (!is_left_[v]) continue;
      if (!is_covered({v}, reach(v), holders_[v])) return false;
      is_left_[v] = false;
    }
    return true;
  }

 private:
  // The vertices that are left and may share a clique with this one, sorted.
  List reach(int vertex) const {
    const List same_side = sparsity_.split ? partners(sparsity_, vertex) : List();
    List found;
    std::ranges::merge(same_side, sparsity_.graph.neighbors(vertex), std::back_inserter(found));
    std::erase_if(found, [&](int v) { return !is_left_[v]; });
    return found;
  }

  // Removes the vertices whose whole reach lies in one set with them. If the sets come from a
  // chordal supergraph, this leaves nothing to search.
  void remove_easy_vertices() {
    const List rank = ranks_by_degree(sparsity_.graph);
    std::set<std::pair<int, int>> untested;
    for (int v = 0; v < is_left_.size(); ++v) {
      if (is_left_[v]) untested.emplace(rank[v], v);
    }
    std::vector<bool> is_untested = is_left_;
    while (!untested.empty()) {
      const int vertex = untested.extract(untested.begin()).value().second;
      is_untested[vertex] = false;
      const List others = reach(vertex);
      const auto holds_others = [&](int k) { return std::ranges::includes(sets_[k], others); };
      if (!is_one_sided({vertex}, others) && std::ranges::none_of(holders_[vertex], holds_others)) {
        continue;
      }
      is_left_[vertex] = false;
      for (const int v : others) {
        if (!is_untested[v]) untested.emplace(rank[v], v);
        is_untested[v] = true;
      }
    }
  }

  bool is_one_sided(const List& chosen, const List& candidates) const {
    if (!sparsity_.split) return false;
    const int split = *sparsity_.split;
    const auto is_across = [&](int v) { return (v < split) != (chosen[0] < split); };
    return std::ranges::none_of(chosen, is_across) && std::ranges::none_of(candidates, is_across);
  }

  bool completes_forbidden_set(const List& chosen, int vertex) const {
    const auto is_in = [&](int v) { return v == vertex || std::ranges::count(chosen, v) > 0; };
    return std::ranges::any_of(forbidden_with_[vertex], [&](int k) {
      return std::ranges::all_of(sparsity_.forbidden[k], is_in);
    });
  }

  List compatible_with(int vertex, List candidates) const {
    std::erase_if(candidates,
                  [&](int v) { return v == vertex || !sparsity_.compatible(v, vertex); });
    return candidates;
  }

  List holding(int vertex, List holders) const {
    std::erase_if(holders, [&](int k) { return !std::ranges::binary_search(sets_[k], vertex); });
    return holders;
  }

  // A candidate that can join any clique here may as well be in all of them.
  void choose_free_candidates(List& chosen, List& candidates, List& holders) const {
    List rest;
    for (const int vertex : candidates) {
      const auto fits = [&](int v) { return sparsity_.compatible(vertex, v); };
      if (forbidden_with_[vertex].empty() && std::ranges::all_of(candidates, fits)) {
        chosen.push_back(vertex);
        holders = holding(vertex, std::move(holders));
      } else {
        rest.push_back(vertex);
      }
    }
    candidates = std::move(rest);
  }

  // The candidates outside the holder that has most of them.
  List fewest_outside(const List& candidates, const List& holders) const {
    List fewest = candidates;
    List outside;
    for (const int k : holders) {
      outside.clear();
      std::ranges::set_difference(candidates, sets_[k], std::back_inserter(outside));
      if (outside.size() < fewest.size()) fewest = outside;
    }
    return fewest;
  }

  // Whether the sets cover every clique made of `chosen` and some candidates. `chosen` has no
  // nonedge or forbidden set, each candidate is compatible with it, and `holders` hold it.
  bool is_covered(List chosen, List candidates, List holders) const {
    if (is_one_sided(chosen, candidates)) return true;
    choose_free_candidates(chosen, candidates, holders);
    if (holders.empty()) return false;
    // A clique that is not in the best holder has a vertex outside it.
    for (const int vertex : fewest_outside(candidates, holders)) {
      if (!completes_forbidden_set(chosen, vertex)) {
        chosen.push_back(vertex);
        if (!is_covered(chosen, compatible_with(vertex, candidates), holding(vertex, holders))) {
          return false;
        }
        chosen.pop_back();
      }
      std::erase(candidates, vertex);
    }
    return true;
  }

  const Sparsity& sparsity_;
  const VertexSets& sets_;
  std::vector<List> holders_;
  std::vector<List> forbidden_with_;
  std::vector<bool> is_left_;
};

}  // namespace

bool covers_cliques(const Sparsity& sparsity, const VertexSets& sets) {
  if (!sparsity.split && sets.size() == 0) return false;  // even the empty clique needs a set
  return CoverCheck(sparsity, sets).run();
}

}  // namespace cm
