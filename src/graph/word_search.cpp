#include "graph/word_search.hpp"

#include <algorithm>
#include <bit>

namespace cm {

WordSearch::Word WordSearch::local_neighbors(int vertex) const {
  Word word = 0;
  for (std::size_t k = 0; k < vertices_.size(); ++k) {
    word |= static_cast<Word>(neighbors_[vertex].contains(vertices_[k])) << k;
  }
  return word;
}

void WordSearch::visit_with(Word vertices) {
  const std::size_t size = chosen_.size();
  for (; vertices != 0; vertices &= vertices - 1) {
    chosen_.push_back(vertices_[std::countr_zero(vertices)]);
  }
  visit_(chosen_, {});
  chosen_.resize(size);
}

void WordSearch::visit_cliques(const Bitset& candidates, const Bitset& excluded) {
  vertices_.clear();
  candidates.append_to(vertices_);
  const std::size_t count = vertices_.size();
  excluded.append_to(vertices_);
  adjacent_.assign(vertices_.size(), 0);
  Word candidate_bits = 0;
  Word excluded_bits = 0;
  for (std::size_t k = 0; k < vertices_.size(); ++k) {
    (k < count ? candidate_bits : excluded_bits) |= Word{1} << k;
    if (k >= count) continue;  // edges between excluded vertices never matter
    adjacent_[k] = local_neighbors(vertices_[k]);
    for (std::size_t x = count; x < vertices_.size(); ++x)
      adjacent_[x] |= (adjacent_[k] >> x & 1) << k;
  }
  search_cliques(candidate_bits, excluded_bits);
}

void WordSearch::search_cliques(Word candidates, Word excluded) {
  if (candidates == 0 && excluded == 0) return visit_with(0);
  Word branches = candidates;
  int fewest = capacity;
  for (Word rest = candidates | excluded; rest != 0 && branches != 0; rest &= rest - 1) {
    const Word outside = candidates & ~adjacent_[std::countr_zero(rest)];
    const int count = std::popcount(outside);
    if (count < fewest) branches = outside;
    fewest = std::min(fewest, count);
  }
  for (; branches != 0; branches &= branches - 1) {
    const int k = std::countr_zero(branches);
    chosen_.push_back(vertices_[k]);
    search_cliques(candidates & adjacent_[k], excluded & adjacent_[k]);
    chosen_.pop_back();
    candidates ^= Word{1} << k;
    excluded |= Word{1} << k;
  }
}

void WordSearch::visit_bicliques(const Bitset& columns, std::span<const int> excluded,
                                 std::span<const int> candidates) {
  vertices_.clear();
  columns.append_to(vertices_);
  rows_.clear();
  for (const std::span<const int> rows : {excluded, candidates}) {
    for (const int v : rows) rows_.push_back({local_neighbors(v), v});
  }
  search_bicliques(0, excluded.size(), rows_.size());
}

void WordSearch::search_bicliques(std::size_t begin, std::size_t first_candidate, std::size_t end) {
  if (rows_.size() < 2 * end - begin) rows_.resize(2 * end - begin);
  const std::size_t size = chosen_.size();
  for (std::size_t k = first_candidate; k < end; ++k) {
    const Word columns = rows_[k].columns;
    const auto is_full = [&](const Row& row) { return (columns & ~row.columns) == 0; };
    if (std::any_of(rows_.rend() - k, rows_.rend() - begin, is_full)) continue;
    std::size_t top = end;
    const auto keep_if_it_meets = [&](const Row& row) {
      rows_[top] = {row.columns & columns, row.vertex};
      top += rows_[top].columns != 0 ? 1 : 0;
    };
    for (std::size_t i = begin; i < k; ++i) keep_if_it_meets(rows_[i]);
    const std::size_t next_candidate = top;
    for (std::size_t i = k; i < end; ++i) {
      if (is_full(rows_[i])) {
        chosen_.push_back(rows_[i].vertex);
      } else {
        keep_if_it_meets(rows_[i]);
      }
    }
    visit_with(columns);
    search_bicliques(end, next_candidate, top);
    chosen_.resize(size);
  }
}

}  // namespace cm
