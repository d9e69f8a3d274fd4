#include "rank/families.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <random>
#include <unordered_set>

#include "base/error.hpp"
#include "base/limits.hpp"

namespace cm {
namespace {

using Words = std::vector<std::string_view>;
constexpr int rounded_digits = 17;
constexpr int working_bits = 256;

// Parameters

std::uint64_t whole_number(std::string_view word, std::string_view name, std::uint64_t least) {
  std::uint64_t value = 0;
  const char* const last = word.data() + word.size();
  const auto [end, error] = std::from_chars(word.data(), last, value);
  if (error == std::errc::result_out_of_range && end == last) {
    if (name != "SEED") return UINT64_MAX;  // the size check refuses it
    throw InputError("SEED must be below 2^64");
  }
  if (error != std::errc() || end != last || value < least) {
    throw InputError(
        fmt::format("{} must be a whole number of at least {}, not '{}'", name, least, word));
  }
  return value;
}

int checked_order(double order, double nonzeros) {
  if (order <= limits::matrix_order && nonzeros <= limits::matrix_nonzeros) {
    return static_cast<int>(order);
  }
  throw LimitError(fmt::format("the matrix would be over the limit of {} rows and {} nonzeros",
                               limits::matrix_order, limits::matrix_nonzeros));
}

template <class Formula>
Matrix tabulate(int rows, int columns, const Formula& formula) {
  std::vector<Matrix::Entry> entries;
  entries.reserve(static_cast<std::size_t>(rows) * columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) entries.push_back({i, j, Rational(formula(i, j))});
  }
  return {rows, columns, std::move(entries)};
}

// The nearest decimal with so many significant digits. What working_bits leave of a zero is zero.
Rational round_to_digits(const Rational& value, int digits) {
  if (value < power_of_two(-working_bits / 2)) return 0;
  mpz_class least;
  mpz_ui_pow_ui(least.get_mpz_t(), 10, digits - 1);
  Rational scale = 1;
  while (value * scale < least) scale *= 10;
  return mpz_class(value * scale + Rational(1, 2)) / scale;
}

// Families with a formula

Matrix edm(const Words& words) {
  const double size = whole_number(words[0], "N", 1);
  const int n = checked_order(size, size * (size - 1));
  return tabulate(n, n, [](int i, int j) { return (i - j) * (i - j); });
}

// cos(πp/q) for 0 ≤ p ≤ q, by its series: the C library's last digit differs between machines.
Rational cos_pi(int p, int q) {
  const mpf_class pi("3.141592653589793238462643383279502884197169399375105820974944592307816",
                     working_bits);
  const mpf_class angle(pi * p / q, working_bits);
  mpf_class term(1, working_bits);
  mpf_class sum(0, working_bits);
  for (int k = 1; k < 90; k += 2) {
    sum += term;
    term *= -angle * angle / (k * (k + 1));
  }
  return Rational(sum);
}

Matrix ngon(const Words& words) {
  const double size = whole_number(words[0], "N", 3);
  const int n = checked_order(size, size * (size - 2));
  std::vector<Rational> slack(n);
  for (int k = 1; 2 * k < n; ++k) {
    slack[k] = round_to_digits(cos_pi(1, n) - cos_pi(2 * k + 1, n), rounded_digits);
    slack[n - 1 - k] = slack[k];
  }
  return tabulate(n, n, [&](int i, int j) { return slack[(i - j + n) % n]; });
}

Matrix correlation(const Words& words) {
  const double size = std::exp2(whole_number(words[0], "N", 1));
  const int n = checked_order(size, size * size);
  return tabulate(n, n, [](unsigned a, unsigned b) {
    const int slack = 1 - std::popcount(a & b);
    return slack * slack;
  });
}

Matrix identity(const Words& words) {
  const double size = whole_number(words[0], "N", 1);
  const int n = checked_order(size, size);
  std::vector<Matrix::Entry> entries(n);
  for (int i = 0; i < n; ++i) entries[i] = {i, i, 1};
  return {n, n, std::move(entries)};
}

Rational unit_number(std::string_view word, std::string_view name) {
  const std::optional<Rational> value = parse_rational(word);
  if (value && *value >= 0 && *value <= 1) return *value;
  throw InputError(fmt::format("{} must be a number from 0 to 1, not '{}'", name, word));
}

Matrix rectangles(const Words& words) {
  const Rational a = unit_number(words[0], "A");
  const Rational b = unit_number(words[1], "B");
  return Matrix::from_rows({{1 - a, 1 + a, 1 - b, 1 + b},
                            {1 + a, 1 - a, 1 - b, 1 + b},
                            {1 + a, 1 - a, 1 + b, 1 - b},
                            {1 - a, 1 + a, 1 + b, 1 - b}});
}

Matrix bipartite(const Words& words) {
  const double size = whole_number(words[0], "M", 1);
  const int m = checked_order(2 * size, 2 * size * (size + 1)) / 2;
  return tabulate(2 * m, 2 * m, [m](int i, int j) { return i == j ? m + 1 : int{i / m != j / m}; });
}

// Polytopes

using Point = std::vector<Rational>;
using Points = std::vector<Point>;

// The images of the seeds under all cyclic shifts and changes of sign.
Points orbit(const Points& seeds) {
  Points points;
  for (Point seed : seeds) {
    for (int shift = 0; shift < seed.size(); ++shift) {
      for (unsigned signs = 0; signs < 1U << seed.size(); ++signs) {
        Point point = seed;
        for (int i = 0; i < point.size(); ++i) point[i] *= (signs >> i & 1) != 0 ? -1 : 1;
        if (std::ranges::find(points, point) == points.end()) points.push_back(point);
      }
      std::rotate(seed.begin(), seed.begin() + 1, seed.end());
    }
  }
  return points;
}

Matrix slack_matrix(const Points& normal_seeds, const Points& vertex_seeds) {
  const Points vertices = orbit(vertex_seeds);
  std::vector<std::vector<Rational>> rows;
  for (const Point& normal : orbit(normal_seeds)) {
    std::vector<Rational>& row = rows.emplace_back();
    for (const Point& vertex : vertices) {
      row.push_back(std::inner_product(normal.begin(), normal.end(), vertex.begin(), Rational(0)));
    }
    const Rational height = *std::ranges::max_element(row);
    for (Rational& entry : row) entry = round_to_digits(1 - entry / height, rounded_digits);
  }
  return Matrix::from_rows(rows);
}

Matrix polytope(const Words& words) {
  const std::string_view name = words[0];
  const Rational phi = (1 + sqrt_above(5, working_bits)) / 2;
  if (name == "cuboctahedron") return slack_matrix({{1, 0, 0}, {1, 1, 1}}, {{1, 1, 0}});
  if (name == "dodecahedron") return slack_matrix({{0, 1, phi}}, {{1, 1, 1}, {0, phi, 1 / phi}});
  if (name == "icosidodecahedron") {
    return slack_matrix({{0, 1, phi}, {1, 1, 1}, {0, phi, 1 / phi}},
                        {{0, 0, 2 * phi}, {1, phi * phi, phi}});
  }
  if (name == "24-cell") {
    return slack_matrix({{1, 0, 0, 0}, {1, 1, 1, 1}}, {{1, 1, 0, 0}, {1, 0, 1, 0}});
  }
  throw InputError("NAME must be cuboctahedron, dodecahedron, icosidodecahedron or 24-cell");
}

// Random completely positive matrices

// The standard fixes this engine's output, but not that of its distributions.
using Random = std::mt19937_64;
std::int64_t below(Random& random, std::int64_t bound) {
  return static_cast<std::int64_t>(random() % static_cast<std::uint64_t>(bound));
}

// The edge i < j of n vertices is i·n + j.
using Edges = std::unordered_set<std::int64_t>;
std::int64_t edge(std::int64_t i, std::int64_t j, int n) {
  return std::min(i, j) * n + std::max(i, j);
}

// Floyd's sampling. Pair k joins vertex k mod n to the one 1 + k/n further round a circle.
Edges uniform_edges(int n, std::int64_t count, Random& random) {
  const auto pair = [n](std::int64_t k) { return edge(k % n, (k % n + 1 + k / n) % n, n); };
  const std::int64_t pairs = std::int64_t{n} * (n - 1) / 2;
  Edges edges;
  for (std::int64_t k = pairs - count; k < pairs; ++k) {
    if (!edges.insert(pair(below(random, k + 1))).second) edges.insert(pair(k));
  }
  return edges;
}

bool is_connected(int n, const Edges& edges) {
  std::vector<int> parent(n);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
  };
  int components = n;
  for (const std::int64_t e : edges) {
    const int a = root(e / n);
    const int b = root(e % n);
    components -= a != b ? 1 : 0;
    parent[a] = b;
  }
  return components == 1;
}

// Uniform among connected graphs where rejection finds one soon. Otherwise a uniform spanning
// tree, from the first visits of a random walk, with uniform further edges.
Edges connected_edges(int n, std::int64_t count, Random& random) {
  for (std::int64_t tries = 1 + 200'000 / (count + 1); tries > 0; --tries) {
    Edges edges = uniform_edges(n, count, random);
    if (is_connected(n, edges)) return edges;
  }
  Edges edges;
  std::vector<bool> visited(n);
  for (std::int64_t here = below(random, n); edges.size() < count;) {
    visited[here] = true;
    const bool spanned = edges.size() >= n - 1;
    if (spanned) here = below(random, n);
    const std::int64_t next = below(random, n);
    if (next != here && (spanned || !visited[next])) edges.insert(edge(here, next, n));
    here = next;
  }
  return edges;
}

// Row i of Σ aaᵀ on the support, diagonal included. A sum of zero marks an uncovered edge.
struct Link {
  int vertex;
  std::int64_t sum = 0;
};
using Gram = std::vector<std::vector<Link>>;

Link* find_link(std::vector<Link>& row, int vertex) {
  const auto found = std::ranges::lower_bound(row, vertex, {}, &Link::vertex);
  return found != row.end() && found->vertex == vertex ? &*found : nullptr;
}

// A maximal clique at the vertex, grown by the vertex that covers most new edges.
std::vector<int> greedy_clique(Gram& gram, int vertex) {
  std::vector<Link> candidates;  // here the sum counts new edges
  for (const Link& link : gram[vertex]) candidates.push_back({link.vertex});
  std::vector<int> clique;
  while (true) {
    clique.push_back(vertex);
    std::vector<Link> kept;
    for (const Link& candidate : candidates) {
      const Link* link = find_link(gram[vertex], candidate.vertex);
      if (link == nullptr || candidate.vertex == vertex) continue;
      kept.push_back({candidate.vertex, candidate.sum + (link->sum == 0 ? 1 : 0)});
    }
    if (kept.empty()) return clique;
    candidates = std::move(kept);
    vertex = std::ranges::max_element(candidates, {}, &Link::sum)->vertex;
  }
}

void add_random_atom(Gram& gram, const std::vector<int>& clique, Random& random) {
  std::vector<std::int64_t> atom(clique.size());
  for (std::int64_t& entry : atom) entry = 1 + below(random, 1000);
  for (int a = 0; a < clique.size(); ++a) {
    for (int b = 0; b < clique.size(); ++b) {
      find_link(gram[clique[a]], clique[b])->sum += atom[a] * atom[b];
    }
  }
}

Gram random_gram(int n, std::int64_t count, Random& random) {
  Gram gram(n);
  for (const std::int64_t e : connected_edges(n, count, random)) {
    gram[e / n].push_back({static_cast<int>(e % n)});
    gram[e % n].push_back({static_cast<int>(e / n)});
  }
  for (int i = 0; i < n; ++i) {
    gram[i].push_back({i});
    std::ranges::sort(gram[i], {}, &Link::vertex);
  }
  for (int i = 0; i < n; ++i) {
    for (const Link& link : gram[i]) {
      while (link.sum == 0) {
        const std::vector<int> clique = greedy_clique(gram, i);
        add_random_atom(gram, clique, random);
        add_random_atom(gram, clique, random);
      }
    }
  }
  return gram;
}

Matrix random_cp(const Words& words) {
  const double size = whole_number(words[0], "N", 1);
  const double edges = whole_number(words[1], "EDGES", 0);
  Random random(whole_number(words[2], "SEED", 0));
  const int n = checked_order(size, size);
  if (const double most = size * (size - 1) / 2; edges < n - 1 || edges > most) {
    throw InputError(
        fmt::format("EDGES must be from {} to {:.0f} for a connected graph on {} "
                    "vertices",
                    n - 1, most, n));
  }
  checked_order(size, size + 2 * edges);
  Gram gram = random_gram(n, static_cast<std::int64_t>(edges), random);
  std::vector<Rational> scale(n);
  for (int i = 0; i < n; ++i) {
    scale[i] = round_to_digits(1 / sqrt_above(find_link(gram[i], i)->sum), 5);
  }
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < n; ++i) {
    for (const auto& [j, sum] : gram[i]) entries.push_back({i, j, scale[i] * sum * scale[j]});
  }
  return {n, n, std::move(entries)};
}

// The table of families

struct Family {
  std::string_view form;
  Matrix (*build)(const Words&);
  std::string_view description;
};

constexpr std::array<Family, 8> families{{
    {"edm:N", edm, "the Euclidean distance matrix (i - j)^2"},
    {"ngon:N", ngon, "the slack matrix of the regular N-gon"},
    {"correlation:N", correlation, "(1 - a.b)^2 over a, b in {0,1}^N"},
    {"identity:N", identity, "the identity matrix"},
    {"rectangles:A,B", rectangles, "the nested rectangles matrix, for A and B from 0 to 1"},
    {"bipartite:M", bipartite, "[(M+1)I, J; J, (M+1)I], of cp-rank M^2"},
    {"random-cp:N,EDGES,SEED", random_cp, "a completely positive matrix on a random graph"},
    {"polytope:NAME", polytope, "cuboctahedron, dodecahedron, icosidodecahedron or 24-cell"},
}};

const Family* find_family(std::string_view spec) {
  for (const Family& family : families) {
    if (spec.starts_with(family.form.substr(0, family.form.find(':') + 1))) return &family;
  }
  return nullptr;
}

Words parameters(std::string_view spec) {
  Words words;
  for (std::size_t mark = spec.find(':'); mark != std::string_view::npos;) {
    const std::size_t start = mark + 1;
    mark = spec.find(',', start);
    std::string_view word = spec.substr(start, mark - start);
    while (word.starts_with(' ')) word.remove_prefix(1);
    while (word.ends_with(' ')) word.remove_suffix(1);
    words.push_back(word);
  }
  return words;
}

}  // namespace

bool is_family(std::string_view input) {
  return find_family(input) != nullptr;
}

Matrix family_matrix(std::string_view spec) {
  const Family* family = find_family(spec);
  if (family == nullptr) {
    throw InputError(
        fmt::format("'{}' is not a matrix family. The families are:\n{}", spec, family_help()));
  }
  try {
    const Words words = parameters(spec);
    if (words.size() != parameters(family->form).size()) {
      throw InputError(fmt::format("write it as {}", family->form));
    }
    return family->build(words);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", spec, error.what()));
  } catch (const LimitError& error) {
    throw LimitError(fmt::format("{}: {}", spec, error.what()));
  }
}

bool family_is_rounded(std::string_view spec) {
  const Words words = parameters(spec);
  if (spec.starts_with("ngon:")) return words[0] != "3";
  return spec.starts_with("polytope:") && words[0].ends_with("dodecahedron");
}

std::string family_help() {
  std::string help;
  for (const Family& family : families) {
    help += fmt::format("  {:<24}{}\n", family.form, family.description);
  }
  return help;
}

}  // namespace cm
