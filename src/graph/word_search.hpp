// The two searches of clique_search.hpp once at most 64 vertices matter. Renumbered, a set of them
// is one machine word, which makes the last levels, where nearly all the time goes, much quicker.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "graph/bitset.hpp"
#include "graph/clique_search.hpp"

namespace cm {

class WordSearch {
 public:
  static constexpr int capacity = 64;

  // The searches extend `chosen`, and leave it as they found it.
  WordSearch(const std::vector<Bitset>& neighbors, std::vector<int>& chosen,
             const CliqueVisitor& visit)
      : neighbors_(neighbors), chosen_(chosen), visit_(visit) {}

  // The candidates and the excluded vertices together must fit.
  void visit_cliques(const Bitset& candidates, const Bitset& excluded);

  // The maximal bicliques that add a candidate row and no excluded one. The columns must fit, and
  // each row has some of them but not all.
  void visit_bicliques(const Bitset& columns, std::span<const int> excluded,
                       std::span<const int> candidates);

 private:
  using Word = std::uint64_t;
  struct Row {
    Word columns;
    int vertex;
  };

  Word local_neighbors(int vertex) const;
  void search_cliques(Word candidates, Word excluded);
  void search_bicliques(std::size_t begin, std::size_t first_candidate, std::size_t end);
  void visit_with(Word vertices);

  const std::vector<Bitset>& neighbors_;
  std::vector<int>& chosen_;
  const CliqueVisitor& visit_;
  std::vector<int> vertices_;  // by bit
  std::vector<Word> adjacent_;
  std::vector<Row> rows_;  // a stack of the rows of each level, with its excluded ones first
};

}  // namespace cm
