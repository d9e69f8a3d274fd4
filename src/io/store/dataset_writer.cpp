#include "io/store/dataset_writer.hpp"

#include <algorithm>

namespace cm::store {
namespace {

// Several chunks fit in the cache that HDF5 gives each dataset of a reader.
constexpr std::size_t chunk_bytes = 256 << 10;

}  // namespace

DatasetWriter::DatasetWriter(hid_t file, std::string name, hid_t type, Form form)
    : file_(file),
      name_(std::move(name)),
      type_(H5Tcopy(type)),
      form_(form),
      row_bytes_(H5Tget_size(type) * std::max<std::size_t>(form.columns, 1)),
      chunk_rows_(std::max<std::size_t>(chunk_bytes / row_bytes_, 1)) {}

void DatasetWriter::append(std::span<const std::byte> bytes) {
  const std::size_t capacity = chunk_rows_ * row_bytes_;
  while (!bytes.empty()) {
    if (buffer_.size() == capacity) {
      if (!dataset_.is_open()) create(true);
      flush();
    }
    const auto part = bytes.first(std::min(bytes.size(), capacity - buffer_.size()));
    buffer_.insert(buffer_.end(), part.begin(), part.end());
    bytes = bytes.subspan(part.size());
  }
}

void DatasetWriter::finish(Index& index) {
  if (!dataset_.is_open()) create(false);
  flush();
  write_checksum(dataset_, content_attribute, crc_.checksum());
  index.add(name_, dataset_);
  dataset_.close();
}

Shape DatasetWriter::shape(hsize_t rows) const {
  if (form_.scalar) return {};
  if (form_.columns == 0) return {rows};
  return {rows, form_.columns};
}

void DatasetWriter::create(bool growing) {
  const Shape present = shape(buffer_.size() / row_bytes_);
  const Shape most = growing ? shape(H5S_UNLIMITED) : present;
  const int rank = static_cast<int>(present.size());
  const Handle space(H5Screate_simple(rank, present.data(), most.data()));
  const Handle links(H5Pcreate(H5P_LINK_CREATE));
  checked(H5Pset_create_intermediate_group(links, 1));
  checked(H5Pset_char_encoding(links, H5T_CSET_UTF8));
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  if (growing) {
    checked(H5Pset_chunk(layout, rank, present.data()));
    if (form_.compressed && H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
      checked(H5Pset_deflate(layout, 1));
    }
  }
  // Each chunk is written once, so a cache would only take memory.
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  checked(H5Pset_chunk_cache(access, 1, 0, 1));
  dataset_ = Handle(H5Dcreate2(file_, name_.c_str(), type_, space, links, layout, access));
}

void DatasetWriter::flush() {
  const hsize_t count = buffer_.size() / row_bytes_;
  if (count == 0) return;
  const Shape whole = shape(rows_ + count);
  if (rows_ > 0) checked(H5Dset_extent(dataset_, whole.data()));
  const Rows rows(whole, rows_, count);
  checked(H5Dwrite(dataset_, type_, rows.in_memory, rows.in_file, H5P_DEFAULT, buffer_.data()));
  crc_.process_bytes(buffer_.data(), buffer_.size());
  rows_ += count;
  buffer_.clear();
}

void write_checksum(hid_t object, const char* name, std::uint32_t checksum) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(object, name, H5T_STD_U32LE, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, H5T_NATIVE_UINT32, &checksum));
}

}  // namespace cm::store
