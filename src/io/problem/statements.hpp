// Statement: a declaration, an objective or a line of constraints. A statement ends at a semicolon,
// at a keyword, and at a line break unless a bracket is open or an operator joins the two lines.
#pragma once

#include <string>
#include <vector>

#include "io/problem/tokens.hpp"

namespace cm {

// Its last token is `end`, and it has at least one other.
using Statement = std::vector<Token>;

// Drops "subject to", and the colon after a keyword.
std::vector<Statement> split_statements(std::vector<Token> tokens, const std::string& file);

}  // namespace cm
