#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>

#include "base/error.hpp"
#include "io/matrix/builder.hpp"
#include "io/matrix/formats.hpp"
#include "io/matrix/text.hpp"

namespace cm::matrix_io {
namespace {

[[noreturn]] void damaged() {
  throw InputError("the header of this .npy file is damaged or cut short");
}

// After the magic and the version come the header's length, little-endian, and a Python dict.
std::string_view take_header(std::string_view& bytes) {
  if (bytes.size() < 12 || bytes[6] < 1 || bytes[6] > 3) damaged();
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  std::size_t length = 0;
  for (std::size_t k = start; k > 8; --k) {
    length = length << 8 | static_cast<unsigned char>(bytes[k - 1]);
  }
  if (length > bytes.size() - start) damaged();
  const std::string_view header = bytes.substr(start, length);
  bytes.remove_prefix(start + length);
  return header;
}

// The header from the key's value on.
std::string_view value_of(std::string_view header, std::string_view key) {
  const std::size_t place = header.find(key);
  if (place == std::string_view::npos) damaged();
  header.remove_prefix(place);
  take_until(header, ':');
  if (trim(header).empty()) damaged();
  return trim(header);
}

ElementType npy_element_type(std::string_view value) {
  const char quote = value.front();
  value.remove_prefix(1);
  const std::string_view descr = take_until(value, quote);
  if (descr.size() > 1 && descr[1] == 'c') {
    throw InputError("the array is complex, and entries must be real");
  }
  if (descr.size() != 3 || !is_one_of(descr[0], "<>|=") ||
      !contains("b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8", descr.substr(1)) || !is_digit(descr[2])) {
    throw InputError("the array does not hold plain numbers; save it after .astype(float)");
  }
  const char foreign_order = std::endian::native == std::endian::little ? '>' : '<';
  return {descr[1] == 'b' ? 'u' : descr[1], descr[2] - '0', descr[0] == foreign_order};
}

std::vector<std::uint64_t> npy_shape(std::string_view value) {
  if (!value.starts_with('(') || !contains(value, ")")) damaged();
  value.remove_prefix(1);
  std::vector<std::uint64_t> shape;
  for (std::string_view list = take_until(value, ')'); !trim(list).empty();) {
    std::string_view size = trim(take_until(list, ','));
    if (size.ends_with('L')) size.remove_suffix(1);  // Python 2
    if (size.empty() || !std::ranges::all_of(size, is_digit)) damaged();
    std::from_chars(size.data(), size.data() + size.size(), shape.emplace_back(UINT64_MAX));
  }
  return shape;
}

}  // namespace

MatrixInput read_npy(std::string_view bytes) {
  const std::string_view header = take_header(bytes);
  const auto [rows, columns] = dense_size(npy_shape(value_of(header, "shape")));
  const ElementType type = npy_element_type(value_of(header, "descr"));
  const std::string_view order = value_of(header, "fortran_order");
  const bool by_column = order.starts_with("True");
  if (!by_column && !order.starts_with("False")) damaged();
  const std::size_t expected = static_cast<std::size_t>(rows) * columns * type.size;
  if (bytes.size() != expected) {
    throw InputError(fmt::format("a {} x {} array takes {} bytes, but the file has {}: it {}", rows,
                                 columns, expected, bytes.size(),
                                 bytes.size() < expected ? "is cut short" : "holds more than one"));
  }
  MatrixBuilder builder;
  const char* element = bytes.data();
  for (int outer = 0; outer < (by_column ? columns : rows); ++outer) {
    for (int inner = 0; inner < (by_column ? rows : columns); ++inner, element += type.size) {
      builder.add_binary(by_column ? inner : outer, by_column ? outer : inner, element, type);
    }
  }
  return builder.finish(rows, columns, "NumPy array");
}

}  // namespace cm::matrix_io
