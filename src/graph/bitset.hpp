// Bitset: a set of vertices as the list of its nonzero 64-bit words. An operation costs the words
// that are in use, so a neighborhood is as cheap in a graph of any order as in a small one.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace cm {

class Bitset {
 public:
  Bitset() = default;
  explicit Bitset(std::span<const int> vertices) {
    for (const int vertex : vertices) insert(vertex);
  }

  bool empty() const { return words_.empty(); }
  std::size_t words() const { return words_.size(); }
  bool contains(int vertex) const { return (bits_at(vertex / 64) & bit(vertex)) != 0; }
  int count() const {
    int total = 0;
    for (const Word& word : words_) total += std::popcount(word.bits);
    return total;
  }
  // |this ∖ other|.
  int count_outside(const Bitset& other) const {
    int total = 0;
    for (const Word& word : words_) {
      const std::uint64_t outside = word.bits & ~other.bits_at(word.index);
      if (outside != 0) total += std::popcount(outside);
    }
    return total;
  }
  bool is_subset_of(const Bitset& other) const {
    return std::all_of(words_.begin(), words_.end(), [&](const Word& word) {
      return (word.bits & ~other.bits_at(word.index)) == 0;
    });
  }
  bool meets(const Bitset& other) const {
    return std::any_of(words_.begin(), words_.end(), [&](const Word& word) {
      return (word.bits & other.bits_at(word.index)) != 0;
    });
  }

  // Tests the vertices in increasing order, until one fails.
  template <class Test>
  bool all_of(Test test) const {
    for (const Word& word : words_) {
      for (std::uint64_t rest = word.bits; rest != 0; rest &= rest - 1) {
        if (!test(word.index * 64 + std::countr_zero(rest))) return false;
      }
    }
    return true;
  }
  void append_to(std::vector<int>& list) const {
    all_of([&](int vertex) {
      list.push_back(vertex);
      return true;
    });
  }

  void insert(int vertex) {
    auto place = std::lower_bound(words_.begin(), words_.end(), vertex / 64, is_before);
    if (place == words_.end() || place->index != vertex / 64) {
      place = words_.insert(place, {vertex / 64, 0});
    }
    place->bits |= bit(vertex);
  }
  void erase(int vertex) {
    const auto place = std::lower_bound(words_.begin(), words_.end(), vertex / 64, is_before);
    if (place == words_.end() || place->index != vertex / 64) return;
    place->bits &= ~bit(vertex);
    if (place->bits == 0) words_.erase(place);
  }
  void intersect(const Bitset& other) {
    for (Word& word : words_) word.bits &= other.bits_at(word.index);
    std::erase_if(words_, [](const Word& word) { return word.bits == 0; });
  }
  void unite(const Bitset& other) {
    std::vector<Word> united;
    united.reserve(words() + other.words());
    auto own = words_.begin();
    for (Word word : other.words_) {
      while (own != words_.end() && own->index < word.index) united.push_back(*own++);
      if (own != words_.end() && own->index == word.index) word.bits |= (own++)->bits;
      united.push_back(word);
    }
    united.insert(united.end(), own, words_.end());
    words_.swap(united);
  }

 private:
  struct Word {
    int index;
    std::uint64_t bits;
  };

  static std::uint64_t bit(int vertex) { return std::uint64_t{1} << (vertex % 64); }
  static bool is_before(const Word& word, int index) { return word.index < index; }

  std::uint64_t bits_at(int index) const {
    if (empty() || index < words_.front().index || index > words_.back().index) return 0;
    // Dense and banded sets have no gaps, and need no search.
    const std::size_t guess = index - words_.front().index;
    if (guess < words() && words_[guess].index == index) return words_[guess].bits;
    const auto place = std::lower_bound(words_.begin(), words_.end(), index, is_before);
    return place->index == index ? place->bits : 0;
  }

  std::vector<Word> words_;  // by index
};

}  // namespace cm
