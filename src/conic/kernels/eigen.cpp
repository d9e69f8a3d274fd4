// Symmetric eigendecomposition by Householder reflections and the QL iteration. The shifts are
// explicit, so a sweep passes zeros on the subdiagonal without a branch and all lanes keep step.
#include <algorithm>

#include "conic/kernels/square.hpp"

namespace cm::kernels {
namespace {

// A −= β (A v) vᵀ or its symmetric form needs A v on the leading k×k block.
template <class V>
void leading_product(const Square<V>& square, const V* a, const V* v, int k, V* result) {
  const int count = divide_up(k, Layout<V>::width);
  const std::size_t step = square.stride / Layout<V>::width;
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    VectorOf<V> sum[4] = {};
    for (int j = 0; j < k; ++j) {
      for (int r = 0; r < 4; ++r) sum[r] += vectors(a)[j * step + i + r] * v[j];
    }
    std::copy_n(sum, 4, vectors(result) + i);
  }
  for (; i < count; ++i) {
    VectorOf<V> sum[2] = {};
    int j = 0;
    for (; j + 1 < k; j += 2) {
      for (int r = 0; r < 2; ++r) sum[r] += vectors(a)[(j + r) * step + i] * v[j + r];
    }
    if (j < k) sum[0] += vectors(a)[j * step + i] * v[j];
    vectors(result)[i] = sum[0] + sum[1];
  }
}

template <class V>
V dot(const V* a, const V* b, int k) {
  VectorOf<V> sum{};
  for (int i = 0; i < divide_up(k, Layout<V>::width); ++i) sum += vectors(a)[i] * vectors(b)[i];
  if constexpr (Layout<V>::width > 1) {
    return total(sum);
  } else {
    return sum;
  }
}

// Leaves in column k the reflector I − v vᵀ that cleared it. off[k] joins rows k and k+1.
template <class V>
void tridiagonalize(const Square<V>& square, V* a, V* diagonal, V* off, V* w) {
  off[square.n - 1] = V{};
  for (int k = square.n - 1; k >= 1; --k) {
    V* v = a + square.at(0, k);
    diagonal[k] = v[k];
    const int count = divide_up(k, Layout<V>::width);
    std::fill(v + k, v + count * Layout<V>::width, V{});
    const V norm = sqrt(dot(v, v, k));
    const V last = v[k - 1];
    off[k - 1] = last > 0.0 ? -norm : norm;
    v[k - 1] -= off[k - 1];
    const V half_square = norm * (norm + abs(last));
    const auto usable = half_square > 1e-280;
    const V scale = usable ? 1.0 / sqrt(usable ? half_square : constant<V>(1)) : V{};
    for (int i = 0; i < count; ++i) vectors(v)[i] *= scale;

    leading_product(square, a, v, k, w);
    const V along = dot(v, w, k) * 0.5;
    for (int i = 0; i < count; ++i) vectors(w)[i] -= vectors(v)[i] * along;
    for (int j = 0; j < k; ++j) {
      VectorOf<V>* column = vectors(a + square.at(0, j));
      const V vj = v[j];
      const V wj = w[j];
      for (int i = 0; i < count; ++i) column[i] -= vectors(v)[i] * wj + vectors(w)[i] * vj;
    }
  }
  diagonal[0] = a[0];
}

// The transposed product of the reflectors.
template <class V>
void accumulate(const Square<V>& square, const V* reflectors, V* q, V* w) {
  square.zero(q);
  for (int k = 0; k < square.n; ++k) q[square.at(k, k)] = constant<V>(1);
  for (int k = 1; k < square.n; ++k) {
    const V* v = reflectors + square.at(0, k);
    const int count = divide_up(k, Layout<V>::width);
    leading_product(square, q, v, k, w);
    for (int j = 0; j < k; ++j) {
      VectorOf<V>* column = vectors(q + square.at(0, j));
      const V vj = v[j];
      for (int i = 0; i < count; ++i) column[i] -= vectors(w)[i] * vj;
    }
  }
}

// One QL step on the rows from `first` on, whose diagonal has been shifted already.
template <class V>
void sweep(const Square<V>& square, int first, const V& negligible, V* d, V* e, V* u) {
  const int count = square.stride / Layout<V>::width;
  const V one = constant<V>(1);
  V p = d[square.n - 1];
  V c = one;
  V s{};
  for (int i = square.n - 2; i >= first; --i) {
    const auto split = abs(e[i]) <= negligible;
    const V g = split ? V{} : c * e[i];
    const V h = c * p;
    const V length = split ? one : sqrt(p * p + e[i] * e[i]);
    const V inverse = 1.0 / length;
    e[i + 1] = s * (split ? p : length);
    s = split ? V{} : e[i] * inverse;
    c = split ? one : p * inverse;
    p = c * d[i] - s * g;
    d[i + 1] = h + s * (c * g + s * d[i]);
    VectorOf<V>* left = vectors(u + square.at(0, i));
    VectorOf<V>* right = left + count;
    for (int r = 0; r < count; ++r) {
      const VectorOf<V> x = left[r];
      const VectorOf<V> y = right[r];
      left[r] = x * c - y * s;
      right[r] = x * s + y * c;
    }
  }
  e[first] = s * p;
  d[first] = c * p;
}

}  // namespace

template <class V>
void Square<V>::eigen(V* a, V* values, V* u, Workspace& workspace) const {
  const Scratch<V> off(workspace, stride);
  {
    const Scratch<V> w(workspace, stride);
    const Scratch<V> q(workspace, size());
    tridiagonalize<V>(*this, a, values, off, w);
    accumulate<V>(*this, a, q, w);
    transpose(q, u);
  }
  V negligible{};
  for (int i = 0; i < n; ++i) {
    const V size = abs(values[i]) + abs(off[i]);
    negligible = size > negligible ? size : negligible;
  }
  negligible *= unit_roundoff<RealOf<V>>;

  V shifted{};
  for (int first = 0; first < n; ++first) {
    for (int round = 0; round < 40 && !all(abs(off[first]) <= negligible); ++round) {
      // Wilkinson's shift, the eigenvalue of the leading 2×2 block next to its first entry.
      const V gap = (values[first + 1] - values[first]) * 0.5;
      const V square = off[first] * off[first];
      const V root = sqrt(gap * gap + square) + 1e-290;
      const V shift = values[first] - square / (gap < 0.0 ? gap - root : gap + root);
      for (int i = first; i < n; ++i) values[i] -= shift;
      shifted += shift;
      sweep<V>(*this, first, negligible, values, off, u);
    }
    values[first] += shifted;
  }
}

template void Square<double>::eigen(double*, double*, double*, Workspace&) const;
template void Square<Pack>::eigen(Pack*, Pack*, Pack*, Workspace&) const;
template void Square<DoubleDouble>::eigen(DoubleDouble*, DoubleDouble*, DoubleDouble*,
                                          Workspace&) const;

}  // namespace cm::kernels
