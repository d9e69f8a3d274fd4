#include "run/working_set.hpp"

#include <algorithm>
#include <numeric>

namespace cm {
namespace {

// Priorities in (1, 2) belong to cliques that were never priced at this level.
constexpr double unknown_priority = 1;
constexpr double violated_priority = 2;
// A clique that keeps coming back stays, so that the rounds cannot cycle.
constexpr int most_drops = 2;

std::vector<int> by_priority(const RunState& state) {
  std::vector<int> order(state.priority.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return state.priority[a] > state.priority[b]; });
  return order;
}

// Adds cliques until every row is touched, since a working set that misses one is infeasible.
void cover_rows(const Job& job, RunState& state) {
  const Model& model = job.model;
  std::vector<bool> covered(model.classes.size());
  std::size_t missing = covered.size();
  const auto cover = [&](int orbit) {
    const std::size_t before = missing;
    for (const int row : model.relaxation.touched_rows(model.representatives[orbit])) {
      missing -= covered[model.classes.of_row[row]] ? 0 : 1;
      covered[model.classes.of_row[row]] = true;
    }
    return missing < before;
  };
  for (const int orbit : state.working) cover(orbit);
  for (const int orbit : by_priority(state)) {
    if (missing == 0 && !state.working.empty()) break;
    if (cover(orbit) || state.working.empty()) state.working.push_back(orbit);
  }
  std::sort(state.working.begin(), state.working.end());
}

// The places in the working set, by falling mass.
std::vector<int> by_mass(const RunState& state) {
  std::vector<int> order(state.working.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return state.masses[a] > state.masses[b]; });
  return order;
}

bool is_idle(const RunState& state, int place, double largest_mass) {
  return state.masses[place] < std::max(1e-4, 10 * state.best.error) * largest_mass;
}

void begin_round(RunState& state) {
  std::sort(state.working.begin(), state.working.end());
  ++state.round;
  state.best = {};
  state.candidate.reset();
  state.moments.reset();
  state.masses.clear();
  state.verdicts.clear();
}

}  // namespace

std::size_t entry_quota(const Job& job) {
  return std::max(4, job.model.classes.size() / 2);
}

double priority_of(Verdict verdict, double reduced_cost) {
  return verdict == Verdict::violated ? violated_priority + std::abs(reduced_cost)
                                      : -std::abs(reduced_cost);
}

void start_working_set(const Job& job, RunState& state) {
  const std::size_t orbits = job.model.representatives.size();
  state.generation = job.plan().generation;
  if (job.settings.precision == Precision::double_double)
    state.precision = Precision::double_double;
  state.level = state.generation ? job.model.formulation.lowest_level : job.model.level();
  if (state.generation) {
    state.drops.assign(orbits, 0);
    // Cliques that touch many rows come first. The golden ratio scatters equal ones, because
    // neighbours in dictionary order are nearly the same clique.
    const BlockSizes& sizes = job.plan().sizes;
    for (int orbit = 0; orbit < orbits; ++orbit) {
      const double merit =
          sizes.shape(orbit).linked_moments * (1 + std::fmod(orbit * 0.6180339887, 1.0) / 4);
      state.priority.push_back(unknown_priority + merit / (1 + merit));
    }
  }
  if (job.plan(state.level).generation) return cover_rows(job, state);
  state.working.resize(orbits);
  std::iota(state.working.begin(), state.working.end(), 0);
}

void exchange_cliques(const Job& job, RunState& state) {
  std::vector<int> entering;
  for (const int orbit : by_priority(state)) {
    if (state.verdicts[orbit] == Verdict::violated && entering.size() < entry_quota(job)) {
      entering.push_back(orbit);
    }
  }
  // Idle cliques steady the multipliers, so they leave only to make room, and only while the value
  // is falling.
  const bool solved = state.status != Status::infeasible;
  const bool falling = solved && state.best.value < state.previous_value;
  const std::vector<int> order = by_mass(state);
  std::vector<int> next = entering;
  for (const int place : order) {
    const int orbit = state.working[place];
    const bool full = next.size() >= job.plan(state.level).working_set;
    if (full && falling && state.drops[orbit] < most_drops &&
        is_idle(state, place, state.masses[order.front()])) {
      ++state.drops[orbit];
      state.priority[orbit] = 0;
    } else {
      next.push_back(orbit);
    }
  }
  if (solved) state.previous_value = state.best.value;
  state.working = std::move(next);
  begin_round(state);
}

void raise_level(const Job& job, RunState& state) {
  // The lower level's prices only order the cliques, which are all unknown at the new level.
  for (double& priority : state.priority)
    priority = unknown_priority + 0.5 / (1 + std::abs(priority));
  const std::vector<int> order = by_mass(state);
  std::vector<int> next;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const int orbit = state.working[order[i]];
    state.priority[orbit] = unknown_priority + 0.5 + 0.4 / static_cast<double>(i + 1);
    if (next.size() < job.model.classes.size() &&
        !is_idle(state, order[i], state.masses[order[0]])) {
      next.push_back(orbit);
    }
  }
  state.working = std::move(next);
  state.level = job.model.level();
  state.seeking_feasibility = false;
  state.previous_value = std::numeric_limits<double>::infinity();
  std::fill(state.drops.begin(), state.drops.end(), 0);
  cover_rows(job, state);
  begin_round(state);
}

}  // namespace cm
