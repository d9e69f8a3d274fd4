#include <fmt/core.h>

#include <array>

#include "base/error.hpp"
#include "io/matrix/formats.hpp"
#include "io/matrix/text.hpp"

namespace cm::matrix_io {
namespace {

using namespace std::string_view_literals;

struct Foreign {
  std::string_view magic;
  std::string_view inside;  // tells apart the formats that share a container
  std::string_view extension;
  std::string_view what;
  std::string_view advice;
};

constexpr std::string_view as_csv = "save the matrix as CSV";
constexpr std::string_view unpack = "unpack it first, or pipe the matrix to standard input, -";
constexpr std::string_view from_r = "save the matrix with write.csv";
constexpr std::string_view from_python = "save the matrix with numpy.save or scipy.io.mmwrite";

constexpr std::array<Foreign, 27> foreign_formats{{
    {"PK\3\4", "xl/", "", "an Excel workbook (.xlsx)", as_csv},
    {"PK\3\4", "", ".xlsx", "an Excel workbook (.xlsx)", as_csv},
    {"PK\3\4", "opendocument", "", "an OpenDocument file (.ods)", as_csv},
    {"PK\3\4", ".npy", "", "a NumPy archive (.npz)", from_python},
    {"PK\3\4", "word/", "", "a Word document (.docx)", as_csv},
    {"PK\3\4", "", "", "a zip archive", unpack},
    {"\xD0\xCF\x11\xE0", "", "", "an old Office file (.xls)", as_csv},
    {"\x1F\x8B", "", ".rds", "an R data file (.rds)", from_r},
    {"\x1F\x8B", "", ".rdata", "an R data file (.RData)", from_r},
    {"\x1F\x8B", "", ".rda", "an R data file (.rda)", from_r},
    {"RDX", "\nX\n", "", "an R data file", from_r},
    {"\x1F\x8B", "", "", "a gzip file (.gz)", unpack},
    {"BZh", "1AY&SY", "", "a bzip2 file (.bz2)", unpack},
    {"\xFD\x37zXZ", "", "", "an xz file", unpack},
    {"\x28\xB5\x2F\xFD", "", "", "a zstd file", unpack},
    {"PAR1", "\0"sv, "", "a Parquet file", as_csv},
    {"ARROW1", "\0"sv, "", "an Arrow or Feather file", as_csv},
    {"\x80\x04\x95", "", "", "a Python pickle", from_python},
    {"\x80", "", ".pkl", "a Python pickle", from_python},
    {"%PDF-", "", "", "a PDF document", as_csv},
    {"\x89PNG", "", "", "a PNG image", as_csv},
    {"\xFF\xD8\xFF", "", "", "a JPEG image", as_csv},
    {"{\\rtf", "", "", "rich text (.rtf)", "save it as plain text"},
    {"<?xml", "", "", "an XML file", as_csv},
    {"<", "</", "", "an HTML or XML page", as_csv},
    {"(* Content-type", "", "", "a Mathematica notebook (.nb)", "Export the matrix as CSV"},
    {"Octave-1-", "", "", "an Octave binary file", "save the matrix with save -v7"},
}};

}  // namespace

void refuse_foreign_format(const Source& source) {
  const std::string name = lower_case(source.name);
  for (const Foreign& format : foreign_formats) {
    if (source.bytes.starts_with(format.magic) && name.ends_with(format.extension) &&
        contains(source.bytes, format.inside)) {
      throw InputError(
          fmt::format("this is {}, which is not read; {}", format.what, format.advice));
    }
  }
}

}  // namespace cm::matrix_io
