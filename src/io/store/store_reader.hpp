// StoreReader: the datasets of a file that StoreWriter wrote. A missing dataset, one of the wrong
// kind and a damaged file are Failures that name the file and the cause. Use it from one thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace cm {

class StoreReader {
 public:
  explicit StoreReader(const std::filesystem::path& path);
  StoreReader(StoreReader&&) noexcept;
  StoreReader& operator=(StoreReader&&) noexcept;
  ~StoreReader();

  // Whether there is a dataset or a group of this name.
  bool has(const std::string& name) const;

  std::string text(const std::string& name) const;
  std::vector<std::string> texts(const std::string& name) const;
  double real(const std::string& name) const;
  std::int64_t integer(const std::string& name) const;

  // The number of elements; for a table, rows times columns.
  std::size_t size(const std::string& name) const;
  // T is double, int, std::int64_t or std::uint8_t. A table is read, and counted, row by row.
  template <class T>
  std::vector<T> array(const std::string& name) const {
    return slice<T>(name, 0, size(name));
  }
  template <class T>
  std::vector<T> slice(const std::string& name, std::size_t first, std::size_t count) const;

  // Reads the whole file, and throws unless it holds just the datasets that were written, each with
  // its type, shape and CRC. The other functions do not look at the CRCs.
  void check_integrity() const;

 private:
  class File;
  std::unique_ptr<File> file_;
};

}  // namespace cm
