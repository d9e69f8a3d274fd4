#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/error.hpp"
#include "io/matrix/builder.hpp"
#include "io/matrix/cell.hpp"
#include "io/matrix/formats.hpp"
#include "io/matrix/limits.hpp"
#include "io/matrix/text.hpp"

namespace cm::matrix_io {
namespace {

class MarketReader {
 public:
  explicit MarketReader(std::string_view text) : text_(text) {}

  MatrixInput read() {
    read_banner();
    if (!next_line()) fail("the line with the size is missing");
    const std::uint64_t rows = take_count();
    const std::uint64_t columns = take_count();
    check_size(rows, columns);
    rows_ = static_cast<int>(rows);
    columns_ = static_cast<int>(columns);
    if (mirror_ != 0 && rows != columns) fail("a symmetric matrix must be square");
    coordinate_ ? read_coordinates() : read_array();
    if (!trim(line_).empty() || next_line()) fail("there are more entries than the size announces");
    MatrixInput input = builder_.finish(rows_, columns_, "Matrix Market");
    if (repeated_) input.notes.emplace_back("Added up entries that are listed more than once.");
    if (pattern_) input.notes.emplace_back("The file lists only places; each entry there is 1.");
    return input;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("line {}: {}", number_, cause));
  }

  bool next_line() {
    while (!text_.empty()) {
      line_ = trim(take_until(text_, '\n'));
      ++number_;
      if (!line_.empty() && !line_.starts_with('%')) return true;
    }
    return false;
  }

  void read_banner() {
    std::string banner;
    for (; trim(banner).empty(); ++number_) banner = lower_case(take_until(text_, '\n'));
    std::string_view rest = banner;
    take_word(rest);
    const auto take = [&](std::string_view choices) {
      const std::string_view word = take_word(rest);
      if (word == "complex") fail("the matrix is complex, and entries must be real");
      if (!contains(fmt::format("|{}|", choices), fmt::format("|{}|", word))) {
        fail(fmt::format("the banner has {} where {} belongs", excerpt(word), choices));
      }
      return word;
    };
    take("matrix");
    coordinate_ = take("coordinate|array") == "coordinate";
    pattern_ = take("real|double|integer|unsigned-integer|pattern") == "pattern";
    const std::string_view symmetry = take("general|symmetric|skew-symmetric|hermitian");
    mirror_ = symmetry == "general" ? 0 : symmetry == "skew-symmetric" ? -1 : 1;
    if (pattern_ && !coordinate_) fail("a pattern must be in coordinate form");
  }

  std::uint64_t take_count() {
    const std::string_view word = take_word(line_);
    if (word.empty() || !std::ranges::all_of(word, is_digit)) {
      fail(fmt::format("expected a whole number, not {}", excerpt(word)));
    }
    std::uint64_t count = UINT64_MAX;  // stays so on overflow
    std::from_chars(word.data(), word.data() + word.size(), count);
    return count;
  }

  void expect_line_end() const {
    if (!trim(line_).empty()) fail(excerpt(line_) + " is one field too many");
  }

  void add(int row, int column, std::string_view text) {
    const std::size_t before = builder_.size();
    if (contains(text, ",") || !builder_.add_text(row, column, text)) {
      const std::string fault =
          contains(text, ",") ? "Matrix Market has no commas" : cell_fault(text);
      throw InputError(place(row, column, number_) + ": " + fault);
    }
    if (mirror_ != 0 && builder_.size() > before) builder_.mirror(row, column, mirror_);
  }

  void read_array() {
    expect_line_end();
    for (int j = 0; j < columns_; ++j) {
      for (int i = mirror_ == 0 ? 0 : mirror_ > 0 ? j : j + 1; i < rows_; ++i) {
        if (line_.empty() && !next_line()) fail("the file ends before " + place(i, j));
        add(i, j, take_word(line_));
      }
    }
  }

  void read_coordinates() {
    const std::uint64_t count = take_count();
    expect_line_end();
    if (count > limits::matrix_nonzeros) {
      throw LimitError(fmt::format("{} entries are over the limit of {} nonzeros", count,
                                   limits::matrix_nonzeros));
    }
    std::vector<std::pair<int, int>> places;
    while (places.size() < count) {
      if (!next_line())
        fail(fmt::format("the file ends after {} of {} entries", places.size(), count));
      const std::uint64_t i = take_count();
      const std::uint64_t j = take_count();
      if (i < 1 || i > rows_ || j < 1 || j > columns_) {
        fail(fmt::format("row {}, column {} is outside the {} x {} matrix; indices start at 1", i,
                         j, rows_, columns_));
      }
      add(i - 1, j - 1, pattern_ ? "1" : take_word(line_));
      expect_line_end();
      places.emplace_back(i - 1, j - 1);
      if (mirror_ != 0 && i < j) places.back() = {j - 1, i - 1};
    }
    check_repeats(places);
  }

  // Repeats add up by custom. In a symmetric file they are more likely the other triangle.
  void check_repeats(std::vector<std::pair<int, int>>& places) {
    std::ranges::sort(places);
    const auto repeat = std::ranges::adjacent_find(places);
    repeated_ = repeat != places.end();
    if (!repeated_ || (mirror_ == 0 && !pattern_)) return;
    throw InputError(place(repeat->first, repeat->second) + " is listed twice" +
                     (mirror_ != 0 ? "; a symmetric file lists one triangle" : ""));
  }

  std::string_view text_;
  std::string_view line_;
  int number_ = 0;
  bool coordinate_ = false;
  bool pattern_ = false;
  bool repeated_ = false;
  int mirror_ = 0;  // the sign of the transposed entry, or 0 for a general matrix
  int rows_ = 0;
  int columns_ = 0;
  MatrixBuilder builder_;
};

}  // namespace

MatrixInput read_matrix_market(std::string_view text) {
  return MarketReader(text).read();
}

}  // namespace cm::matrix_io
