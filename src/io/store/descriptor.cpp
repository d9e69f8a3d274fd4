#include "io/store/descriptor.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace cm {

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

int Descriptor::write_at(std::size_t offset, std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t done = pwrite(number_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) return done < 0 ? errno : EIO;
    bytes = bytes.subspan(done);
    offset += done;
  }
  return 0;
}

int Descriptor::read_at(std::size_t offset, std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t done = pread(number_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) return errno;
    if (done == 0) break;
    bytes = bytes.subspan(done);
    offset += done;
  }
  std::fill(bytes.begin(), bytes.end(), std::byte{0});
  return 0;
}

}  // namespace cm
