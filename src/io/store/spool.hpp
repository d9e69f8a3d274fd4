// Spool: a sequence of records (key, numbers) that may outgrow memory. It moves to a nameless
// temporary file once it passes `memory_bytes`, so nothing is left behind by a killed process.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <mutex>
#include <span>
#include <vector>

#include "io/store/descriptor.hpp"

namespace cm {

class Spool {
 public:
  using Visitor = std::function<void(std::int64_t key, std::span<const double> values)>;

  explicit Spool(std::filesystem::path folder, std::size_t memory_bytes = std::size_t{16} << 20);

  // Threads may call this at the same time. If the disk is full it throws a Failure, and the
  // earlier records are intact.
  void append(std::int64_t key, std::span<const double> values);
  // In the order written. The visitor must not use this spool.
  void for_each(const Visitor& visit) const;
  void clear();
  std::size_t count() const;

 private:
  void spill();

  std::filesystem::path folder_;
  std::size_t memory_bytes_;
  mutable std::mutex mutex_;
  Descriptor file_;
  std::vector<std::size_t> spilled_;  // the length of each batch of whole records in the file
  std::size_t file_bytes_ = 0;
  std::vector<double> batch_;  // the records after those: key, length, values
  std::size_t count_ = 0;
};

}  // namespace cm
