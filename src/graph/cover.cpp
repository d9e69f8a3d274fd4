#include "graph/cover.hpp"

#include <fmt/core.h>

#include <CbcHeuristicGreedy.hpp>
#include <CbcModel.hpp>
#include <ClpSimplex.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>
#include <queue>
#include <utility>

#include "base/error.hpp"

namespace cm {
namespace {

constexpr std::size_t max_incidences = 200'000'000;
// Beyond this, one step of CBC takes too long for it to keep to a time limit.
constexpr std::size_t max_branching_incidences = 500'000;
constexpr double unlimited_seconds = 1e9;

class Deadline {
 public:
  explicit Deadline(double seconds) : seconds_(std::min(seconds, unlimited_seconds)) {}
  double seconds_left() const {
    const std::chrono::duration<double> used = std::chrono::steady_clock::now() - start_;
    return std::max(seconds_ - used.count(), 0.0);
  }

 private:
  double seconds_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// The edges, numbered from zero, that each clique holds.
struct Incidence {
  Incidence(const Graph& graph, const VertexSets& cliques) {
    std::vector<std::span<const int>> above;
    std::vector<int> first_edge;
    for (int v = 0; v < graph.order(); ++v) {
      above.emplace_back(std::ranges::upper_bound(graph.neighbors(v), v), graph.neighbors(v).end());
      first_edge.push_back(std::exchange(edges, edges + above[v].size()));
    }
    std::vector<int> held;
    for (std::size_t k = 0; k < cliques.size(); ++k) {
      held.clear();
      for (const int a : cliques[k]) {
        auto place = above[a].begin();
        for (const int b : cliques[k]) {
          if (place == above[a].end()) break;
          if (*place < b) place = std::lower_bound(place, above[a].end(), b);
          if (place == above[a].end() || *place != b) continue;
          held.push_back(first_edge[a] + static_cast<int>(place++ - above[a].begin()));
        }
      }
      columns.push_back(held);
      if (columns.vertices().size() > max_incidences) {
        throw LimitError(fmt::format("the cliques hold over {} edges in all", max_incidences));
      }
    }
  }

  int edges = 0;
  VertexSets columns;
};

std::vector<int> greedy_cover(const Incidence& incidence) {
  std::priority_queue<std::pair<std::ptrdiff_t, int>> gains;  // upper bounds, updated when used
  for (int k = 0; k < incidence.columns.size(); ++k) gains.emplace(incidence.columns[k].size(), k);
  std::vector<bool> is_open(incidence.edges, true);
  std::vector<int> cover;
  for (std::ptrdiff_t open = incidence.edges; open > 0;) {
    if (gains.empty()) throw Failure("an edge of the graph lies in none of the cliques");
    const auto [promised, k] = gains.top();
    gains.pop();
    const auto gain =
        std::ranges::count_if(incidence.columns[k], [&](int e) { return is_open[e]; });
    if (gain == 0) continue;
    if (gain < promised) {
      gains.emplace(gain, k);
      continue;
    }
    cover.push_back(k);
    open -= gain;
    for (const int edge : incidence.columns[k]) is_open[edge] = false;
  }
  return cover;
}

// The linear program on some of the cliques. It is solved by primal() and dual() alone, because
// Clp's initialSolve() installs a signal handler.
class CoverProgram {
 public:
  CoverProgram(const Incidence& incidence, const std::vector<int>& cliques)
      : incidence_(incidence), is_used_(incidence.columns.size()) {
    simplex_.setLogLevel(0);
    simplex_.setDualTolerance(1e-9);
    simplex_.resize(incidence.edges, 0);
    for (int edge = 0; edge < incidence.edges; ++edge) simplex_.setRowLower(edge, 1);
    add(cliques);
  }

  // Column generation: edge weights y ≥ 0 prove the bound Σ y / max_k y(V_k), which reaches the
  // fractional cover number unless the time runs out.
  double lower_bound(const Deadline& deadline) {
    double bound = 1;
    simplex_.setMaximumWallSeconds(deadline.seconds_left());
    simplex_.dual();
    while (true) {
      std::vector<double> y(simplex_.getRowPrice(), simplex_.getRowPrice() + incidence_.edges);
      for (double& weight : y) weight = std::max(weight, 0.0);
      const std::vector<double> loads = loads_under(y);
      const double heaviest = std::ranges::max(loads);
      if (heaviest > 0) bound = std::max(bound, std::reduce(y.begin(), y.end()) / heaviest);
      const std::vector<int> entering = most_overloaded(loads);
      if (entering.empty() || !is_solved() || deadline.seconds_left() == 0) return bound;
      add(entering);
      simplex_.primal();
    }
  }

  bool is_solved() const { return simplex_.isProvenOptimal(); }

  // Narrows the range by branch and bound. The lower end needs all cliques in the program.
  void branch(CoverRange& range, const Deadline& deadline) {
    const bool is_complete = incidence_.columns.vertices().size() <= max_branching_incidences;
    std::vector<int> rest;
    for (int k = 0; is_complete && k < is_used_.size(); ++k) {
      if (!is_used_[k]) rest.push_back(k);
    }
    add(rest);
    // CBC would take a linear program that ran out of time for an infeasible one.
    simplex_.setMaximumWallSeconds(-1);
    OsiClpSolverInterface solver(&simplex_);
    solver.messageHandler()->setLogLevel(0);
    ClpSolve without_signals;
    without_signals.setSpecialOption(2, 1);
    solver.setSolveOptions(without_signals);
    for (int k = 0; k < solver.getNumCols(); ++k) {
      solver.setColUpper(k, 1);
      solver.setInteger(k);
    }
    CbcModel model(solver);
    model.setLogLevel(0);
    CbcHeuristicGreedyCover heuristic(model);
    model.addHeuristic(&heuristic);
    model.setUseElapsedTime(true);
    model.setMaximumSeconds(deadline.seconds_left());
    model.setCutoff(range.upper - 0.99);
    model.branchAndBound();

    if (model.bestSolution() != nullptr) {
      range.upper = std::min(range.upper, static_cast<int>(std::lround(model.getObjValue())));
    }
    // When it is stopped early, CBC's bound need not cover the node that it was working on.
    if (is_complete && model.status() == 0 && deadline.seconds_left() > 0)
      range.lower = range.upper;
  }

 private:
  void add(const std::vector<int>& cliques) {
    std::vector<CoinBigIndex> starts{0};
    std::vector<int> rows;
    for (const int k : cliques) {
      is_used_[k] = true;
      rows.insert(rows.end(), incidence_.columns[k].begin(), incidence_.columns[k].end());
      starts.push_back(static_cast<CoinBigIndex>(rows.size()));
    }
    const std::vector<double> ones(std::max(rows.size(), cliques.size()), 1.0);
    simplex_.addColumns(static_cast<int>(cliques.size()), nullptr, nullptr, ones.data(),
                        starts.data(), rows.data(), ones.data());
  }

  std::vector<double> loads_under(const std::vector<double>& y) const {
    std::vector<double> loads(is_used_.size());
    for (std::size_t k = 0; k < loads.size(); ++k) {
      for (const int edge : incidence_.columns[k]) loads[k] += y[edge];
    }
    return loads;
  }

  std::vector<int> most_overloaded(const std::vector<double>& loads) const {
    std::vector<int> cliques;
    for (int k = 0; k < loads.size(); ++k) {
      if (!is_used_[k] && loads[k] > 1 + 1e-9) cliques.push_back(k);
    }
    std::ranges::stable_sort(cliques, {}, [&](int k) { return -loads[k]; });
    cliques.resize(std::min<std::size_t>(cliques.size(), incidence_.edges));
    return cliques;
  }

  const Incidence& incidence_;
  std::vector<bool> is_used_;
  ClpSimplex simplex_;
};

}  // namespace

double fractional_cover_number(const Graph& graph, const VertexSets& cliques) {
  const Incidence incidence(graph, cliques);
  if (incidence.edges == 0) return 0;
  CoverProgram program(incidence, greedy_cover(incidence));
  const double value = program.lower_bound(Deadline(unlimited_seconds));
  if (!program.is_solved()) throw Failure("Clp could not solve the fractional cover problem");
  return value;
}

CoverRange cover_number(const Graph& graph, const VertexSets& cliques, double seconds) {
  const Deadline deadline(seconds);
  const Incidence incidence(graph, cliques);
  if (incidence.edges == 0) return {0, 0};
  const std::vector<int> cover = greedy_cover(incidence);
  CoverProgram program(incidence, cover);
  CoverRange range{static_cast<int>(std::ceil(program.lower_bound(deadline) - 1e-6)),
                   static_cast<int>(cover.size())};
  if (range.lower < range.upper && deadline.seconds_left() > 0) program.branch(range, deadline);
  return range;
}

}  // namespace cm
