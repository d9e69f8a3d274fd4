// Any bytes must be refused with an Error, or give a matrix that survives being written and read.
#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "base/error.hpp"
#include "io/matrix/read_matrix.hpp"
#include "io/matrix/write_matrix.hpp"

namespace {

// The length picks the options, so that the samples are seeds as they are.
cm::MatrixReadOptions options_for(std::size_t size) {
  cm::MatrixReadOptions options;
  options.square = size % 2 == 0;
  if (size % 5 < 2) options.header = size % 5 == 0 ? cm::Choice::yes : cm::Choice::no;
  if (size % 7 < 2) options.row_labels = size % 7 == 0 ? cm::Choice::yes : cm::Choice::no;
  if (size % 11 == 0) options.decimal = ',';
  if (size % 13 == 0) options.separator = ';';
  return options;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  // matio and HDF5 parse these.
  if (bytes.starts_with("MATLAB") || bytes.find("\x89HDF") != std::string_view::npos) return 0;
  cm::Matrix matrix;
  try {
    matrix = cm::parse_matrix(bytes, "input", options_for(size)).matrix;
  } catch (const cm::Error&) {
    return 0;
  }
  if (matrix.rows() > 100 || matrix.columns() > 100) return 0;
  std::ostringstream csv;
  cm::write_csv(csv, matrix);
  if (cm::parse_matrix(csv.str(), "written", {}).matrix != matrix) std::abort();
  return 0;
}
