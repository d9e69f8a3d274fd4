// StoreWriter: an HDF5 file of named datasets that appears whole or not at all. Each dataset has
// the CRC-32 of its content in the attribute `crc32`. A name like "a/b" makes the group "a".
// Errors are Failures that name the file and the cause. Use it from one thread.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/store/atomic_file.hpp"

namespace cm {

class StoreWriter {
 public:
  // Starts a temporary file beside `path`. Without commit() it is removed again.
  explicit StoreWriter(const std::filesystem::path& path);
  StoreWriter(StoreWriter&&) noexcept;
  StoreWriter& operator=(StoreWriter&&) noexcept;
  ~StoreWriter();

  void put(const std::string& name, std::string_view text);
  void put(const std::string& name, const std::vector<std::string>& texts);
  void put(const std::string& name, double value);
  void put(const std::string& name, std::int64_t value);
  template <std::integral Integer>
  void put(const std::string& name, Integer value) {
    put(name, static_cast<std::int64_t>(value));
  }

  // An array, or with columns > 0 a table stored by rows. It may be empty.
  void put(const std::string& name, std::span<const double> values, std::size_t columns = 0);
  void put(const std::string& name, std::span<const int> values, std::size_t columns = 0);
  void put(const std::string& name, std::span<const std::int64_t> values, std::size_t columns = 0);
  void put(const std::string& name, std::span<const std::uint8_t> values, std::size_t columns = 0);

  // Extends an array, which the first call creates even if it gives no values.
  void append(const std::string& name, std::span<const double> values);
  void append(const std::string& name, std::span<const int> values);
  void append(const std::string& name, std::span<const std::int64_t> values);
  void append(const std::string& name, std::span<const std::uint8_t> values);

  // Syncs the file and gives it its name. With `keep_previous`, the file that had the name lives on
  // as previous_path(path). If this fails, the file at `path` is as it was.
  void commit(bool keep_previous = false);

 private:
  class File;
  File& file();

  std::unique_ptr<File> file_;
};

}  // namespace cm
