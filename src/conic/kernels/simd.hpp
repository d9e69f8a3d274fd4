// Pack: one vector register of doubles. The kernels use it in two ways: along the columns of one
// matrix, or as the entry type of several small matrices, one in each lane.
//
// Its width follows the compiler's flags, so nothing outside this folder may include this file.
#pragma once

#include <cstddef>

#include "base/real.hpp"

namespace cm::kernels {

#if defined(__AVX512F__)
inline constexpr int pack_width = 8;
#elif defined(__AVX__)
inline constexpr int pack_width = 4;
#else
inline constexpr int pack_width = 2;
#endif

using Pack [[gnu::vector_size(pack_width * sizeof(double))]] = double;
using PackMask = decltype(Pack{} < Pack{});

// For matrices with entries of type V: each entry holds `lanes` numbers of type Real, and a column
// is a row of Vectors of `width` entries.
template <class V>
struct Layout {
  using Real = V;
  using Vector = V;
  static constexpr int lanes = 1;
  static constexpr int width = 1;
};
template <>
struct Layout<double> {
  using Real = double;
  using Vector = Pack;
  static constexpr int lanes = 1;
  static constexpr int width = pack_width;
};
template <>
struct Layout<Pack> {
  using Real = double;
  using Vector = Pack;
  static constexpr int lanes = pack_width;
  static constexpr int width = 1;
};

template <class V>
using VectorOf = typename Layout<V>::Vector;
template <class V>
using RealOf = typename Layout<V>::Real;

template <class V>
VectorOf<V>* vectors(V* data) {
  return reinterpret_cast<VectorOf<V>*>(data);
}
template <class V>
const VectorOf<V>* vectors(const V* data) {
  return reinterpret_cast<const VectorOf<V>*>(data);
}
template <class V>
RealOf<V>* numbers(V* data) {
  return reinterpret_cast<RealOf<V>*>(data);
}
template <class V>
const RealOf<V>* numbers(const V* data) {
  return reinterpret_cast<const RealOf<V>*>(data);
}

constexpr int divide_up(int count, int step) {
  return (count + step - 1) / step;
}
constexpr int pad(int count, int step) {
  return divide_up(count, step) * step;
}

template <class V>
V constant(double value) {
  return V{} + value;
}

using cm::abs;
using cm::sqrt;
inline Pack abs(Pack x) {
  return x < 0 ? -x : x;
}
inline Pack sqrt(Pack x) {
  for (int lane = 0; lane < pack_width; ++lane) x[lane] = __builtin_sqrt(x[lane]);
  return x;
}

inline bool all(bool condition) {
  return condition;
}
inline bool all(PackMask condition) {
  auto joined = condition[0];
  for (int lane = 1; lane < pack_width; ++lane) joined &= condition[lane];
  return joined != 0;
}

inline double total(Pack x) {
  double sum = x[0];
  for (int lane = 1; lane < pack_width; ++lane) sum += x[lane];
  return sum;
}
inline DoubleDouble total(const DoubleDouble& x) {
  return x;
}

}  // namespace cm::kernels
