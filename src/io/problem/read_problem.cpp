#include "io/problem/read_problem.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "base/error.hpp"
#include "io/matrix/text.hpp"
#include "io/problem/expansion.hpp"
#include "io/problem/poema.hpp"
#include "io/problem/problem_limits.hpp"
#include "io/problem/text_problem.hpp"

namespace cm {
namespace {

void check_size(std::size_t bytes, const std::string& name) {
  if (bytes > problem_limits::bytes) {
    refuse_over_limit(name, "the size in bytes", problem_limits::bytes);
  }
}

std::string read_all(std::FILE* stream, const std::string& name) {
  std::string text;
  std::array<char, 65536> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stream)) {
    check_size(text.size() + count, name);
    text.append(buffer.data(), count);
  }
  if (std::ferror(stream) != 0)
    throw InputError("cannot read " + name + ": " + std::strerror(errno));
  return text;
}

}  // namespace

std::string read_problem_text(const std::string& path) {
  if (path == "-") return read_all(stdin, "standard input");
  const auto close = [](std::FILE* stream) { std::fclose(stream); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) throw InputError("cannot read " + path + ": " + std::strerror(errno));
  return read_all(file.get(), path);
}

Gmp parse_problem(std::string_view text, const std::string& name) {
  check_size(text.size(), name);
  std::string storage;
  const auto decoded = matrix_io::decode_text(text, storage);
  if (!decoded) throw InputError(name + ": this is not a text file");
  const bool json = matrix_io::trim(*decoded).starts_with('{');
  return json ? parse_poema(*decoded, name) : parse_text_problem(*decoded, name);
}

}  // namespace cm
