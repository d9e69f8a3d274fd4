#include <algorithm>
#include <deque>

#include "graph/clique_search.hpp"
#include "graph/neighborhoods.hpp"
#include "graph/word_search.hpp"

namespace cm {
namespace {

// Here "rows" are the vertices of the side that is branched on, and "columns" are the others.
class BicliqueSearch {
 public:
  BicliqueSearch(const Sparsity& sparsity, const CliqueVisitor& visit)
      : sparsity_(sparsity), visit_(visit), neighbors_(neighborhoods(sparsity.graph)) {}

  // Each biclique is found from its row of least degree.
  void run(int first_row, int end_row) {
    const std::vector<int> rank = ranks_by_degree(sparsity_.graph);
    for (int seed = first_row; seed < end_row; ++seed) {
      if (neighbors_[seed].empty()) continue;
      std::vector<int> rows = partners(sparsity_, seed);
      const auto later = std::stable_partition(rows.begin(), rows.end(),
                                               [&](int v) { return rank[v] < rank[seed]; });
      nodes_[0].columns = neighbors_[seed];
      search(0, seed, {rows.begin(), later}, {later, rows.end()});
    }
  }

 private:
  struct Node {
    Bitset columns;         // the common neighbors of the chosen rows
    std::vector<int> rows;  // those that have some of the columns, with the excluded ones first
  };

  // Adds a row. The bicliques with an excluded row belong to another branch. Each level loses a
  // column and gains a row, so the depth is below the root of twice the edge count.
  void search(std::size_t depth, int row, std::span<const int> excluded,
              std::span<const int> candidates) {
    if (nodes_.size() == depth + 1) nodes_.emplace_back();
    Node& node = nodes_[depth];
    const auto is_full = [&](int v) { return node.columns.is_subset_of(neighbors_[v]); };
    if (std::any_of(excluded.rbegin(), excluded.rend(), is_full)) return;

    const std::size_t size = chosen_.size();
    chosen_.push_back(row);
    node.rows.clear();
    for (const int v : excluded) {
      if (node.columns.meets(neighbors_[v])) node.rows.push_back(v);
    }
    const std::size_t first_candidate = node.rows.size();
    for (const int v : candidates) {
      if (node.columns.meets(neighbors_[v])) (is_full(v) ? chosen_ : node.rows).push_back(v);
    }
    visit_(chosen_, node.columns);
    branch(depth, first_candidate);
    chosen_.resize(size);
  }

  void branch(std::size_t depth, std::size_t first_candidate) {
    const Node& node = nodes_[depth];
    const std::span<const int> rows = node.rows;
    if (rows.size() > first_candidate + 1 && node.columns.count() <= WordSearch::capacity) {
      return small_.visit_bicliques(node.columns, rows.first(first_candidate),
                                    rows.subspan(first_candidate));
    }
    Bitset& next_columns = nodes_[depth + 1].columns;
    for (std::size_t k = first_candidate; k < rows.size(); ++k) {
      next_columns = node.columns;
      next_columns.intersect(neighbors_[rows[k]]);
      search(depth + 1, rows[k], rows.first(k), rows.subspan(k + 1));
    }
  }

  const Sparsity& sparsity_;
  const CliqueVisitor& visit_;
  std::vector<Bitset> neighbors_;
  std::vector<int> chosen_;
  WordSearch small_{neighbors_, chosen_, visit_};
  std::deque<Node> nodes_ = std::deque<Node>(1);  // by depth, so that their memory is reused
};

// The number of paths of two edges whose middle vertex is in the range.
double paths_through(const Graph& graph, int first, int end) {
  double paths = 0;
  for (int v = first; v < end; ++v) {
    const auto degree = static_cast<double>(graph.neighbors(v).size());
    paths += degree * degree;
  }
  return paths;
}

}  // namespace

void visit_maximal_bicliques(const Sparsity& sparsity, const CliqueVisitor& visit) {
  const int split = sparsity.split.value_or(0);
  const int order = sparsity.graph.order();
  BicliqueSearch search(sparsity, visit);
  if (paths_through(sparsity.graph, split, order) <= paths_through(sparsity.graph, 0, split)) {
    search.run(0, split);
  } else {
    search.run(split, order);
  }
}

}  // namespace cm
