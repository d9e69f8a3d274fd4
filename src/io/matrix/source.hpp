// Source: the bytes of one input, and the choice among the variables that it holds.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/matrix/read_matrix.hpp"

namespace cm::matrix_io {

struct Source {
  std::string_view bytes;
  std::string name;      // as the user gave it, without the variable
  std::string path;      // empty unless the bytes are those of a regular file
  std::string variable;  // the NAME of FILE:NAME, or empty
};

struct Variable {
  std::string name;
  std::string size;  // such as "5x5"; may be empty
  bool scalar = false;
};

Variable sized_variable(std::string name, const std::vector<std::uint64_t>& shape);

// The place of the variable that the source names, or else of the only one that is not a scalar.
std::size_t choose_variable(const std::vector<Variable>& variables, const Source& source);

// The content of a file, mapped where it is regular and read to its end where it is a pipe.
class FileBytes {
 public:
  explicit FileBytes(const std::string& path);  // "-" is standard input
  FileBytes(const FileBytes&) = delete;
  FileBytes& operator=(const FileBytes&) = delete;
  ~FileBytes();

  bool is_mapped() const { return map_ != nullptr; }
  std::string_view bytes() const;

 private:
  void* map_ = nullptr;
  std::size_t map_size_ = 0;
  std::string copy_;
};

// A path for libraries that only open files: the source's own, or that of a temporary copy.
class OnDisk {
 public:
  explicit OnDisk(const Source& source);
  OnDisk(const OnDisk&) = delete;
  OnDisk& operator=(const OnDisk&) = delete;
  ~OnDisk();

  const char* path() const { return path_.c_str(); }

 private:
  std::string path_;
  bool temporary_;
};

}  // namespace cm::matrix_io
