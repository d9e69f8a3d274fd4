#include "io/problem/read_problem.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "base/error.hpp"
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

void append_utf8(std::string& text, unsigned code) {
  constexpr std::array<unsigned, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
  const int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  text += static_cast<char>(lead[tail] | code >> (6 * tail));
  for (int k = tail - 1; k >= 0; --k) text += static_cast<char>(0x80U | (code >> (6 * k) & 0x3FU));
}

std::string from_utf16(std::string_view bytes, bool little_endian, const std::string& name) {
  if (bytes.size() % 2 != 0) throw InputError(name + ": the UTF-16 text is cut short");
  const auto unit = [&](std::size_t at) -> unsigned {
    return static_cast<unsigned char>(bytes[at + (little_endian ? 1 : 0)]) * 256U +
           static_cast<unsigned char>(bytes[at + (little_endian ? 0 : 1)]);
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    unsigned code = unit(at);
    if (code / 0x400 == 0xD800 / 0x400 && at + 2 < bytes.size()) {
      at += 2;
      code = 0x10000 + code % 0x400 * 0x400 + unit(at) % 0x400;
    }
    append_utf8(text, code);
  }
  return text;
}

std::string as_utf8(std::string_view bytes, const std::string& name) {
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0');
  const bool big = bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0');
  std::string text = little || big ? from_utf16(bytes, little, name) : std::string(bytes);
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return text;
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
  const std::string decoded = as_utf8(text, name);
  const std::size_t first = decoded.find_first_not_of(" \t\r\n");
  const bool json = first != std::string::npos && decoded[first] == '{';
  return json ? parse_poema(decoded, name) : parse_text_problem(decoded, name);
}

}  // namespace cm
