#include "conic/kernels/square.hpp"

#include <algorithm>

namespace cm::kernels {
namespace {

template <class V>
struct Operands {
  const VectorOf<V>* a;
  const V* b;  // entry (k, j) is b[k * b_down + j * b_across]
  std::size_t b_down;
  std::size_t b_across;
  VectorOf<V>* result;
  std::size_t vectors;  // in a column
  int depth;
};

template <int Rows, int Columns, class V>
[[gnu::always_inline]] inline void multiply_tile(const Operands<V>& op, int row, int column) {
  VectorOf<V> sum[Columns][Rows] = {};
  const VectorOf<V>* a = op.a + row;
  const V* b = op.b + column * op.b_across;
  for (int k = 0; k < op.depth; ++k, a += op.vectors, b += op.b_down) {
    for (int j = 0; j < Columns; ++j) {
      for (int i = 0; i < Rows; ++i) sum[j][i] += a[i] * b[j * op.b_across];
    }
  }
  for (int j = 0; j < Columns; ++j) {
    for (int i = 0; i < Rows; ++i) op.result[(column + j) * op.vectors + row + i] = sum[j][i];
  }
}

template <int Columns, class V>
void multiply_columns(const Operands<V>& op, int row, int column) {
  for (; row + 3 <= op.vectors && row + 4 != op.vectors; row += 3) {
    multiply_tile<3, Columns>(op, row, column);
  }
  for (; row + 2 <= op.vectors; row += 2) multiply_tile<2, Columns>(op, row, column);
  if (row < op.vectors) multiply_tile<1, Columns>(op, row, column);
}

template <class V>
void multiply(const Square<V>& square, const V* a, const V* b, bool transposed, bool lower,
              V* result) {
  constexpr int width = Layout<V>::width;
  const std::size_t stride = square.stride;
  const Operands<V> op{
      vectors(a),     b,       transposed ? stride : 1, transposed ? 1 : stride, vectors(result),
      stride / width, square.n};
  for (int column = 0; column < square.n; column += 4) {
    const int row = lower ? column / width : 0;
    switch (square.n - column) {
      case 1:
        multiply_columns<1>(op, row, column);
        break;
      case 2:
        multiply_columns<2>(op, row, column);
        break;
      case 3:
        multiply_columns<3>(op, row, column);
        break;
      default:
        multiply_columns<4>(op, row, column);
    }
  }
}

// Subtracts from some vectors of column j the multiples of the earlier columns of the factor.
template <int Rows, class V>
[[gnu::always_inline]] inline void eliminate(const Square<V>& square, V* a, int row, int j) {
  VectorOf<V>* target = vectors(a + square.at(0, j)) + row;
  VectorOf<V> sum[Rows];
  for (int i = 0; i < Rows; ++i) sum[i] = target[i];
  const V* column = a;
  for (int k = 0; k < j; ++k, column += square.stride) {
    for (int i = 0; i < Rows; ++i) sum[i] -= vectors(column)[row + i] * column[j];
  }
  for (int i = 0; i < Rows; ++i) target[i] = sum[i];
}

}  // namespace

template <class V>
void Square<V>::zero(V* a) const {
  std::fill_n(a, size(), V{});
}

template <class V>
void Square<V>::transpose(const V* a, V* result) const {
  for (int j = 0; j < n; ++j) {
    V* column = result + at(0, j);
    vectors(column + stride)[-1] = VectorOf<V>{};
    for (int i = 0; i < n; ++i) column[i] = a[at(j, i)];
  }
}

template <class V>
void Square<V>::product(const V* a, const V* b, V* result) const {
  multiply(*this, a, b, false, false, result);
}

template <class V>
void Square<V>::lower_product(const V* a, const V* b, V* result) const {
  multiply(*this, a, b, true, true, result);
}

template <class V>
void Square<V>::symmetric_product(const V* a, const V* b, V* result) const {
  lower_product(a, b, result);
  for (int j = 1; j < n; ++j) {
    for (int i = 0; i < j; ++i) result[at(i, j)] = result[at(j, i)];
  }
}

template <class V>
void Square<V>::congruence(const V* g, const V* x, V* result, Workspace& workspace) const {
  const Scratch<V> half(workspace, size());
  product(g, x, half);
  symmetric_product(half, g, result);
}

template <class V>
bool Square<V>::cholesky(V* a) const {
  constexpr int width = Layout<V>::width;
  const int end = stride / width;
  for (int j = 0; j < n; ++j) {
    int row = j / width;
    for (; row + 6 <= end; row += 6) eliminate<6>(*this, a, row, j);
    for (; row + 3 <= end; row += 3) eliminate<3>(*this, a, row, j);
    if (end - row == 2) eliminate<2>(*this, a, row, j);
    if (end - row == 1) eliminate<1>(*this, a, row, j);
    V* column = a + at(0, j);
    if (!all(column[j] > 0.0)) return false;
    const V inverse = 1.0 / sqrt(column[j]);
    for (row = j / width; row < end; ++row) vectors(column)[row] *= inverse;
  }
  for (int j = 1; j < n; ++j) std::fill_n(a + at(0, j), j, V{});
  return true;
}

template struct Square<double>;
template struct Square<Pack>;
template struct Square<DoubleDouble>;

}  // namespace cm::kernels
