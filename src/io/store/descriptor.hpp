// Descriptor: the owner of an open POSIX file.
#pragma once

#include <cstddef>
#include <span>
#include <utility>

namespace cm {

class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  explicit operator bool() const { return number_ >= 0; }
  int get() const { return number_; }

  // Both return 0 or an errno value. Bytes past the end of the file read as zeros.
  int write_at(std::size_t offset, std::span<const std::byte> bytes) const;
  int read_at(std::size_t offset, std::span<std::byte> bytes) const;

 private:
  int number_ = -1;
};

}  // namespace cm
