// Checks that every kind of linking system must pass, on any number of ranks. The truth is the
// product M·x, taken term by term.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <random>
#include <set>
#include <thread>
#include <vector>

#include "solver/linking_kinds.hpp"

namespace cm {

template <class Real>
using LinkingMaker =
    std::function<std::unique_ptr<LinkingSystem<Real>>(Communicator&, int, const RowSets&)>;

template <class Real>
struct LinkingExample {
  int order = 0;
  std::vector<std::vector<int>> rows;
  std::vector<std::vector<Real>> terms;
  std::vector<double> scale;

  // The system of this rank's share of the cliques, filled by two threads.
  std::unique_ptr<LinkingSystem<Real>> system(Communicator& communicator,
                                              const LinkingMaker<Real>& make) const {
    RowSets mine;
    for (std::size_t k = communicator.rank(); k < rows.size(); k += communicator.size()) {
      mine.emplace_back(rows[k]);
    }
    auto system = make(communicator, order, mine);
    fill(communicator, *system);
    return system;
  }

  void fill(const Communicator& communicator, LinkingSystem<Real>& system) const {
    const int ranks = communicator.size();
    const int rank = communicator.rank();
    const auto add_half = [&](int first) {
      for (int k = first; k * ranks + rank < rows.size(); k += 2) {
        system.add(k, terms[k * ranks + rank].data());
      }
    };
    system.clear();
    const std::jthread other(add_half, 1);
    add_half(0);
  }

  std::vector<Real> times(const Real* x) const {
    std::vector<Real> product(order);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const std::size_t r = rows[k].size();
      for (std::size_t i = 0; i < r; ++i) {
        for (std::size_t j = 0; j < r; ++j) {
          product[rows[k][i]] += terms[k][std::min(i, j) * r + std::max(i, j)] * x[rows[k][j]];
        }
      }
    }
    return product;
  }
};

// Each clique has up to five rows within `reach` of each other, scaled over twelve orders of
// magnitude. A singular example has fewer terms, each of rank one, and leaves out every 7th row.
template <class Real>
LinkingExample<Real> linking_example(int order, int reach, bool singular) {
  std::mt19937 random(order + reach);
  LinkingExample<Real> example;
  example.order = order;
  for (int i = 0; i < order; ++i) example.scale.push_back(std::ldexp(1.0, int(random() % 41) - 20));
  for (int first = 0; first < order; first += singular ? 2 : 1) {
    std::set<int> chosen{first};
    for (int i = 0; i < 4; ++i) chosen.insert(int((first + random() % reach) % order));
    if (singular) std::erase_if(chosen, [](int row) { return row % 7 == 3; });
    const std::vector<int>& rows = example.rows.emplace_back(chosen.begin(), chosen.end());
    const std::size_t r = rows.size();
    std::vector<double> v(r);
    for (double& entry : v) entry = (1.0 + random() % 9) * (random() % 2 == 0 ? 1 : -1);
    auto& term = example.terms.emplace_back(r * r, std::numeric_limits<double>::quiet_NaN());
    for (std::size_t j = 0; j < r; ++j) {
      for (std::size_t i = j; i < r; ++i) {
        const double entry = v[i] * v[j] + (i == j && !singular ? 20 : 0);
        term[j * r + i] = entry * example.scale[rows[i]] * example.scale[rows[j]];
      }
    }
  }
  return example;
}

template <class Real>
void check_solves(Communicator& communicator, const LinkingMaker<Real>& make, int order, int reach,
                  bool singular) {
  SCOPED_TRACE(testing::Message() << order << " rows, reach " << reach << ", " << singular);
  const auto example = linking_example<Real>(order, reach, singular);
  std::vector<Real> truth;
  std::vector<Real> sides;
  for (int side = 0; side < 2; ++side) {
    for (int i = 0; i < order; ++i) truth.push_back(std::sin(i + side + 1) / example.scale[i]);
    for (const Real& entry : example.times(truth.data() + side * order)) sides.push_back(entry);
  }
  const auto system = example.system(communicator, make);
  ASSERT_TRUE(system->factor());
  example.fill(communicator, *system);
  ASSERT_TRUE(system->factor());
  std::vector<Real> x = sides;
  system->solve(x);

  const double tolerance = 1e3 * unit_roundoff<Real>;
  for (int first = 0; first < 2 * order; first += order) {
    const std::vector<Real> product = example.times(&x[first]);
    for (int i = 0; i < order; ++i) {
      const double residual = to_double(product[i] - sides[first + i]) / example.scale[i];
      EXPECT_LE(std::abs(residual), 1e3 * tolerance);
      const double error = to_double(x[first + i] - truth[first + i]) * example.scale[i];
      EXPECT_LE(singular ? 0 : std::abs(error), tolerance);
    }
  }
  std::vector<Real> on_root = x;
  communicator.broadcast(std::as_writable_bytes(std::span(on_root)));
  EXPECT_TRUE(on_root == x);
}

// [[1, c], [c, 1]] needs δ > c − 1. The third row is empty.
template <class Real>
void check_shift(Communicator& communicator, const LinkingMaker<Real>& make) {
  LinkingExample<Real> example{3, {{0, 1}}, {{1.0, 0.0, 0.0, 1.0}}, {}};
  const auto system = example.system(communicator, make);
  const auto factors = [&](double c) {
    example.terms[0][1] = c;
    example.fill(communicator, *system);
    return system->factor();
  };
  EXPECT_FALSE(factors(std::numeric_limits<double>::quiet_NaN()));
  EXPECT_FALSE(factors(std::numeric_limits<double>::infinity()));
  EXPECT_FALSE(factors(1.001));
  EXPECT_TRUE(factors(1 + 5e-5));
  for (int i = 0; i < 70; ++i) ASSERT_TRUE(factors(0.5));
  std::vector<Real> x{1.5, 1.5, 1.0};
  system->solve(x);
  EXPECT_LE(to_double(abs(x[0] - 1.0)), 16 * unit_roundoff<Real>) << "the shift has not decayed";
  EXPECT_GT(to_double(x[2]), 1e15);
  EXPECT_TRUE(std::isfinite(to_double(x[2])));
}

template <class Real>
void check_linking_system(Communicator& communicator, const LinkingMaker<Real>& make) {
  for (const bool singular : {false, true}) {
    for (const int order : {1, 2, 15, 70, 330}) {
      for (const int reach : {6, order}) check_solves(communicator, make, order, reach, singular);
    }
  }
  check_shift(communicator, make);
}

}  // namespace cm
