#include "io/problem/statements.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace cm {
namespace {

using enum TokenKind;

bool is_operator(const Token& token) {
  return (token.kind >= plus && token.kind <= caret) || (token.is_relation() && token.kind != psd);
}

class Splitter {
 public:
  explicit Splitter(const std::string& file) : file_(file) {}

  std::vector<Statement> run(std::vector<Token> tokens) && {
    for (Token& token : tokens) {
      if (token.kind == end && !open_.empty()) {
        open_.back().fail(file_, "this '" + open_.back().text + "' is never closed");
      }
      if (open_.empty()) {
        take_outside_brackets(std::move(token));
      } else if (token.kind != newline) {
        append(std::move(token));
      }
    }
    return std::move(done_);
  }

 private:
  void take_outside_brackets(Token token) {
    if (token.kind == newline) {
      if (!awaits_more()) finish(token);
      return;
    }
    if (token.kind == semicolon || token.kind == end || token.is_keyword()) {
      finish(token);
      joinable_ = false;
      if (token.is_keyword() && token.kind != subject_to) append(std::move(token));
    } else if (token.kind != colon) {
      append(std::move(token));
    } else if (!current_.empty() && current_[0].kind == on) {
      finish(token);
    } else if (current_.size() > 1 || (current_.size() == 1 && !current_[0].is_keyword())) {
      token.fail(file_, "unexpected ':'");
    }
  }

  void append(Token token) {
    if (token.kind == open) open_.push_back(token);
    if (token.kind == close) {
      if (open_.empty()) token.fail(file_, "this '" + token.text + "' closes nothing");
      open_.pop_back();
    }
    has_relation_ = has_relation_ || token.is_relation();
    current_.push_back(std::move(token));
  }

  bool is_objective() const { return current_[0].kind == minimize || current_[0].kind == maximize; }

  bool awaits_more() const {
    if (current_.empty()) return false;
    if (current_.back().kind == comma) return !has_relation_ && !is_objective();
    return is_operator(current_.back()) || current_.back().is_keyword();
  }

  // A line that starts with a sign may be a constraint of its own, such as −x + y ≥ 0.
  bool continues_last() const {
    if (!joinable_ || !is_operator(current_[0])) return false;
    if (current_[0].kind != plus && current_[0].kind != minus) return true;
    return !has_relation_ || !(last_has_relation_ || done_.back()[0].is_keyword());
  }

  void finish(const Token& next) {
    if (!current_.empty() && current_.back().kind == comma) current_.pop_back();
    if (current_.empty()) return;
    if (continues_last()) {
      done_.back().pop_back();
      std::move(current_.begin(), current_.end(), std::back_inserter(done_.back()));
      last_has_relation_ = last_has_relation_ || has_relation_;
    } else {
      done_.push_back(std::move(current_));
      last_has_relation_ = has_relation_;
    }
    done_.back().push_back({end, next.line, next.column, next.text});
    joinable_ = next.kind == newline;
    current_.clear();
    has_relation_ = false;
  }

  const std::string& file_;
  std::vector<Statement> done_;
  Statement current_;
  std::vector<Token> open_;
  bool has_relation_ = false;
  bool last_has_relation_ = false;
  bool joinable_ = false;
};

}  // namespace

std::vector<Statement> split_statements(std::vector<Token> tokens, const std::string& file) {
  return Splitter(file).run(std::move(tokens));
}

}  // namespace cm
