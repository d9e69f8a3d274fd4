// Square: dense operations on the n×n matrices of one cone, or of one cone in each vector lane.
// Matrices are stored by columns. Each column is padded with zeros to whole vectors.
#pragma once

#include "conic/kernels/simd.hpp"
#include "conic/workspace.hpp"

namespace cm::kernels {

template <class V>
struct Square {
  explicit Square(int order) : n(order), stride(pad(order, Layout<V>::width)) {}

  std::size_t size() const { return static_cast<std::size_t>(stride) * n; }
  std::size_t at(int row, int column) const {
    return row + static_cast<std::size_t>(stride) * column;
  }

  void zero(V* a) const;
  void transpose(const V* a, V* result) const;
  // A B, the lower triangle of A Bᵀ, and all of A Bᵀ where that is known to be symmetric.
  void product(const V* a, const V* b, V* result) const;
  void lower_product(const V* a, const V* b, V* result) const;
  void symmetric_product(const V* a, const V* b, V* result) const;
  // G X Gᵀ for a symmetric X, which `result` may overwrite.
  void congruence(const V* g, const V* x, V* result, Workspace& workspace) const;
  // Replaces A by its lower Cholesky factor. False unless every lane is positive definite.
  bool cholesky(V* a) const;
  // A = U diag(values) Uᵀ. Destroys A.
  void eigen(V* a, V* values, V* u, Workspace& workspace) const;

  int n;
  int stride;
};

}  // namespace cm::kernels
