// Owners for what the HDF5 library hands out while a matrix is read.
#pragma once

#include <hdf5.h>

#include "base/error.hpp"

namespace cm::matrix_io {

inline void check_hdf5(std::int64_t status) {
  if (status >= 0) return;
  throw InputError("this HDF5 file is damaged, is open for writing, or needs a missing filter");
}

class Hdf5Handle {
 public:
  explicit Hdf5Handle(hid_t id) : id_(id) { check_hdf5(id); }
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;
  ~Hdf5Handle() { H5Idec_ref(id_); }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

// While it lives, the library prints no error stack of its own.
class QuietHdf5 {
 public:
  QuietHdf5() {
    H5Eget_auto2(H5E_DEFAULT, &handler_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  QuietHdf5(const QuietHdf5&) = delete;
  QuietHdf5& operator=(const QuietHdf5&) = delete;
  ~QuietHdf5() { H5Eset_auto2(H5E_DEFAULT, handler_, data_); }

 private:
  H5E_auto2_t handler_ = nullptr;
  void* data_ = nullptr;
};

}  // namespace cm::matrix_io
