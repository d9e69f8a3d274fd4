#include "graph/clique_search.hpp"

#include <algorithm>
#include <climits>
#include <deque>

#include "graph/neighborhoods.hpp"
#include "graph/word_search.hpp"

namespace cm {
namespace {

class CliqueSearch {
 public:
  CliqueSearch(const Sparsity& sparsity, const CliqueVisitor& visit)
      : sparsity_(sparsity),
        visit_(visit),
        neighbors_(neighborhoods(sparsity.graph)),
        forbidden_with_(sets_by_vertex(sparsity.forbidden, sparsity.graph.order())),
        is_chosen_(sparsity.graph.order()) {}

  // Each clique is found from its vertex of least degree, which keeps the candidates few.
  void run() {
    const std::vector<int> rank = ranks_by_degree(sparsity_.graph);
    const std::vector<bool> usable = usable_vertices(sparsity_);
    if (std::ranges::count(usable, true) == 0) visit_({}, {});
    for (int seed = 0; seed < rank.size(); ++seed) {
      if (!usable[seed]) continue;
      Node& root = nodes_[0] = {};
      for (const int v : sparsity_.graph.neighbors(seed)) {
        if (usable[v]) (rank[v] > rank[seed] ? root.candidates : root.excluded).insert(v);
      }
      choose(root, seed);
      search(0);
      keep_chosen(0);
    }
  }

 private:
  // Any one vertex of either bitset can join the chosen ones. The cliques with an excluded vertex
  // belong to another branch.
  struct Node {
    Bitset candidates;
    Bitset excluded;
    std::vector<int> branches;
  };

  void choose(Node& node, int vertex) {
    chosen_.push_back(vertex);
    is_chosen_[vertex] = true;
    node.candidates.intersect(neighbors_[vertex]);
    node.excluded.intersect(neighbors_[vertex]);
    const auto is_open = [&](int v) { return !is_chosen_[v]; };
    for (const int k : forbidden_with_[vertex]) {
      const std::vector<int>& set = sparsity_.forbidden[k];
      if (std::ranges::count_if(set, is_open) != 1) continue;
      const int last = *std::ranges::find_if(set, is_open);
      node.candidates.erase(last);
      node.excluded.erase(last);
    }
  }

  void keep_chosen(std::size_t count) {
    for (; chosen_.size() > count; chosen_.pop_back()) is_chosen_[chosen_.back()] = false;
  }

  // If candidates can complete the forbidden set so that it shuts the vertex out, one of those
  // candidates. Otherwise -1.
  int blocker(const Node& node, const std::vector<int>& set, int vertex) const {
    int found = -1;
    for (const int v : set) {
      if (v == vertex || is_chosen_[v]) continue;
      if (!node.candidates.contains(v)) return -1;
      found = v;
    }
    return found;
  }

  // A maximal set holds the pivot, or a non-neighbor of it, or a blocker. These are the branches.
  int count_branches(const Node& node, int pivot) const {
    int count = node.candidates.count_outside(neighbors_[pivot]);
    for (const int k : forbidden_with_[pivot]) {
      if (blocker(node, sparsity_.forbidden[k], pivot) >= 0) ++count;
    }
    return count;
  }

  void list_branches(Node& node, int pivot) const {
    node.branches.clear();
    node.candidates.append_to(node.branches);
    std::erase_if(node.branches, [&](int v) { return neighbors_[pivot].contains(v); });
    for (const int k : forbidden_with_[pivot]) {
      const int v = blocker(node, sparsity_.forbidden[k], pivot);
      if (v >= 0) node.branches.push_back(v);
    }
  }

  // Chooses the candidates that every maximal set holds, and returns the pivot with the fewest
  // branches, or -1 once no vertex is left.
  int settle(Node& node) {
    while (true) {
      int pivot = -1;
      int fewest = INT_MAX;
      const auto consider = [&](int v) {
        const int count = count_branches(node, v);
        if (count < fewest) pivot = v;
        fewest = std::min(fewest, count);
        return count;
      };
      if (!node.excluded.all_of([&](int v) { return consider(v) > 0; })) return pivot;
      forced_.clear();
      node.candidates.all_of([&](int v) {
        if (consider(v) == 1) forced_.push_back(v);
        return true;
      });
      if (forced_.empty()) return pivot;
      for (const int v : forced_) choose(node, v);
    }
  }

  // The depth is at most the size of a clique, and so below the root of twice the edge count.
  void search(std::size_t depth) {
    if (nodes_.size() == depth + 1) nodes_.emplace_back();
    Node& node = nodes_[depth];
    Node& child = nodes_[depth + 1];
    const int pivot = settle(node);
    if (pivot < 0) return visit_(chosen_, {});
    list_branches(node, pivot);
    if (node.branches.size() > 1 && sparsity_.forbidden.empty() &&
        node.candidates.count() + node.excluded.count() <= WordSearch::capacity) {
      return small_.visit_cliques(node.candidates, node.excluded);
    }
    const std::size_t size = chosen_.size();
    for (const int vertex : node.branches) {
      if (!node.candidates.contains(vertex)) continue;
      child.candidates = node.candidates;
      child.excluded = node.excluded;
      choose(child, vertex);
      search(depth + 1);
      keep_chosen(size);
      node.candidates.erase(vertex);
      node.excluded.insert(vertex);
    }
  }

  const Sparsity& sparsity_;
  const CliqueVisitor& visit_;
  std::vector<Bitset> neighbors_;
  std::vector<std::vector<int>> forbidden_with_;
  std::vector<bool> is_chosen_;
  std::vector<int> chosen_;
  std::vector<int> forced_;
  WordSearch small_{neighbors_, chosen_, visit_};
  std::deque<Node> nodes_ = std::deque<Node>(1);  // by depth, so that their memory is reused
};

}  // namespace

void visit_maximal_cliques(const Sparsity& sparsity, const CliqueVisitor& visit) {
  CliqueSearch(sparsity, visit).run();
}

}  // namespace cm
