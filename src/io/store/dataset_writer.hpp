// DatasetWriter: one dataset on its way into a file. Its elements gather in a small buffer. If they
// all fit, they become a plain dataset, and otherwise a chunked one that grows.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "io/store/hdf5_support.hpp"

namespace cm::store {

class DatasetWriter {
 public:
  struct Form {
    bool scalar = false;
    std::size_t columns = 0;  // of a table
    bool compressed = false;
  };

  DatasetWriter(hid_t file, std::string name, hid_t type, Form form);

  void append(std::span<const std::byte> bytes);
  void finish(Index& index);

 private:
  Shape shape(hsize_t rows) const;
  void create(bool growing);
  void flush();

  hid_t file_;
  std::string name_;
  Handle type_;
  Form form_;
  std::size_t row_bytes_;
  std::size_t chunk_rows_;
  Handle dataset_;
  hsize_t rows_ = 0;  // in the file
  std::vector<std::byte> buffer_;
  Crc crc_;
};

void write_checksum(hid_t object, const char* name, std::uint32_t checksum);

}  // namespace cm::store
