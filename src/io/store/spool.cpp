#include "io/store/spool.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <string>
#include <utility>

#include "base/error.hpp"

namespace cm {
namespace {

constexpr std::size_t header = 2;  // the key and the length

void check(int error, const std::filesystem::path& folder) {
  if (error == 0) return;
  throw Failure(fmt::format("cannot keep a temporary file in '{}': {}", folder.string(),
                            std::strerror(error)));
}

Descriptor nameless_file(const std::filesystem::path& folder) {
  std::string name = folder / ".cliquemoment-spool-XXXXXX";
  Descriptor file(mkostemp(name.data(), O_CLOEXEC));
  if (!file) check(errno, folder);
  unlink(name.c_str());
  return file;
}

void visit_batch(std::span<const double> batch, const Spool::Visitor& visit) {
  while (!batch.empty()) {
    const auto length = static_cast<std::size_t>(batch[1]);
    visit(std::bit_cast<std::int64_t>(batch[0]), batch.subspan(header, length));
    batch = batch.subspan(header + length);
  }
}

}  // namespace

Spool::Spool(std::filesystem::path folder, std::size_t memory_bytes)
    : folder_(folder.empty() ? "." : std::move(folder)), memory_bytes_(memory_bytes) {}

void Spool::append(std::int64_t key, std::span<const double> values) {
  const std::lock_guard lock(mutex_);
  const std::size_t length = header + values.size();
  if (!batch_.empty() && (batch_.size() + length) * sizeof(double) > memory_bytes_) spill();
  const std::size_t start = batch_.size();
  batch_.resize(start + length);
  batch_[start] = std::bit_cast<double>(key);
  batch_[start + 1] = static_cast<double>(values.size());
  std::copy(values.begin(), values.end(), batch_.begin() + start + header);
  ++count_;
}

void Spool::spill() {
  if (!file_) file_ = nameless_file(folder_);
  check(file_.write_at(file_bytes_, std::as_bytes(std::span(batch_))), folder_);
  spilled_.push_back(batch_.size());
  file_bytes_ += batch_.size() * sizeof(double);
  batch_.clear();
}

void Spool::for_each(const Visitor& visit) const {
  const std::lock_guard lock(mutex_);
  std::vector<double> batch;
  std::size_t offset = 0;
  for (const std::size_t length : spilled_) {
    batch.resize(length);
    check(file_.read_at(offset, std::as_writable_bytes(std::span(batch))), folder_);
    visit_batch(batch, visit);
    offset += length * sizeof(double);
  }
  visit_batch(batch_, visit);
}

void Spool::clear() {
  const std::lock_guard lock(mutex_);
  file_ = Descriptor();
  spilled_.clear();
  batch_ = std::vector<double>();
  file_bytes_ = count_ = 0;
}

std::size_t Spool::count() const {
  const std::lock_guard lock(mutex_);
  return count_;
}

}  // namespace cm
