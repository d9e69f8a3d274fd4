// merge_cliques. Each set proposes its cheapest union among a bounded number of likely partners,
// and the cheapest proposal is carried out. Once few sets are left, all are partners.
#include <algorithm>
#include <functional>
#include <iterator>
#include <numeric>
#include <queue>
#include <tuple>
#include <utility>

#include "base/error.hpp"
#include "graph/neighborhoods.hpp"
#include "graph/subset_index.hpp"
#include "graph/supergraph.hpp"

namespace cm {
namespace {

constexpr std::size_t pairs_in_a_round = 100'000;
constexpr std::size_t partners_by_vertex = 32;

// C(size + 2t, 2t)³ for each size, capped so that it stays finite.
std::vector<double> costs_up_to(int largest, int level) {
  std::vector<double> costs;
  double moments = 1;
  for (int size = 0; size <= largest; ++size) {
    costs.push_back(moments * moments * moments);
    moments = std::min(moments * (size + 1 + 2 * level) / (size + 1), 1e90);
  }
  return costs;
}

std::size_t union_size(const std::vector<int>& a, const std::vector<int>& b) {
  std::size_t size = 0;
  std::size_t i = 0;
  std::size_t j = 0;
  for (; i < a.size() && j < b.size(); ++size) {
    const int least = std::min(a[i], b[j]);
    i += a[i] == least ? 1 : 0;
    j += b[j] == least ? 1 : 0;
  }
  return size + (a.size() - i) + (b.size() - j);
}

class Merger {
 public:
  // The sets are in dictionary order, which puts similar ones next to each other.
  Merger(const VertexSets& sets, int level)
      : costs_(costs_up_to(vertex_bound(sets), level)),
        holders_(vertex_bound(sets)),
        live_holders_(holders_.size()) {
    const auto count = static_cast<int>(sets.size());
    for (int k = 0; k < count; ++k) {
      sets_.push_back({{sets[k].begin(), sets[k].end()}, (k + count - 1) % count, (k + 1) % count});
    }
    std::vector<int> by_size(count);
    std::iota(by_size.begin(), by_size.end(), 0);
    std::ranges::stable_sort(by_size, {}, [&](int k) { return sets[k].size(); });
    for (const int k : by_size) admit(k);
    for (int k = 0; k < count; ++k) propose(k);
  }

  VertexSets merge_down_to(std::size_t max_sets) {
    while (live_ > max_sets) {
      const auto [increase, a, b] = proposals_.top();
      proposals_.pop();
      if (sets_[a].is_live && sets_[b].is_live) {
        unite(a, b);
      } else {
        propose(a);
      }
    }
    VertexSets result;
    for (const Set& set : sets_) {
      if (set.is_live) result.push_back(set.vertices);
    }
    return in_dictionary_order(result);
  }

 private:
  struct Set {
    std::vector<int> vertices;
    int previous;  // in a ring of the live sets
    int next;
    bool is_live = true;
  };
  using Proposal = std::tuple<double, int, int>;  // the increase in cost, and the two sets

  void admit(int k) {
    for (const int inside : index_.extract_subsets(sets_[k].vertices)) drop(inside);
    index_.insert(sets_[k].vertices, k);
    for (const int v : sets_[k].vertices) {
      holders_[v].push_back(k);
      ++live_holders_[v];
    }
    ++live_;
  }

  void drop(int k) {
    Set& set = sets_[k];
    for (const int v : std::exchange(set.vertices, {})) --live_holders_[v];
    set.is_live = false;
    sets_[set.previous].next = set.next;
    sets_[set.next].previous = set.previous;
    --live_;
  }

  void unite(int a, int b) {
    const auto k = static_cast<int>(sets_.size());
    Set set{{}, a, sets_[a].next};
    std::ranges::set_union(sets_[a].vertices, sets_[b].vertices, std::back_inserter(set.vertices));
    sets_[a].next = sets_[set.next].previous = k;
    sets_.push_back(std::move(set));
    admit(k);
    propose(k);
  }

  // The sets that share a rare vertex with this one, and those near it in the ring.
  std::vector<int> partners_of(int k) {
    std::vector<int> found;
    for (const int v : sets_[k].vertices) {
      if (found.size() >= partners_by_vertex) break;
      if (live_holders_[v] > partners_by_vertex) continue;
      std::erase_if(holders_[v], [&](int other) { return !sets_[other].is_live; });
      std::ranges::copy_if(holders_[v], std::back_inserter(found),
                           [&](int other) { return other != k; });
    }
    const std::size_t reach = std::min(live_ / 2, 2 + pairs_in_a_round / live_ / 2);
    for (int step = 0, before = k, after = k; step < reach; ++step) {
      found.push_back(before = sets_[before].previous);
      found.push_back(after = sets_[after].next);
    }
    return found;
  }

  void propose(int k) {
    if (!sets_[k].is_live || live_ < 2) return;
    const std::vector<int>& own = sets_[k].vertices;
    Proposal best{0, k, -1};
    for (const int partner : partners_of(k)) {
      const std::vector<int>& other = sets_[partner].vertices;
      // Crediting the smaller set too would let one set grow until it had swallowed all others.
      const double increase =
          costs_[union_size(own, other)] - costs_[std::max(own.size(), other.size())];
      if (std::get<2>(best) < 0 || increase < std::get<0>(best)) best = {increase, k, partner};
    }
    proposals_.push(best);
  }

  std::vector<double> costs_;
  std::vector<Set> sets_;
  std::size_t live_ = 0;
  SubsetIndex index_;
  std::vector<std::vector<int>> holders_;  // by vertex; dropped sets linger
  std::vector<std::size_t> live_holders_;
  std::priority_queue<Proposal, std::vector<Proposal>, std::greater<>> proposals_;
};

}  // namespace

VertexSets merge_cliques(const VertexSets& sets, std::size_t max_sets, int level) {
  if (max_sets == 0) throw InputError("the cliques cannot be merged into fewer than one set");
  if (sets.size() <= max_sets) return in_dictionary_order(sets);
  return Merger(in_dictionary_order(sets), level).merge_down_to(max_sets);
}

}  // namespace cm
