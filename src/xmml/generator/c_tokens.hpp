// The words and signs of a C source. Nothing is preprocessed, so they include what an #if hides.
#pragma once

#include <initializer_list>
#include <string_view>
#include <vector>

namespace throng::xmml::generator {

/// A word, a literal, or a single sign.
struct Token {
  std::string_view text;
  int line;
  /// Which directive of the preprocessor it is part of, from 1; or 0.
  int directive;

  bool is(std::initializer_list<std::string_view> texts) const;
};

/// A function's definition, as places among the tokens.
struct Definition {
  std::size_t begin, name, opening, closing;
};

/// A source, without its blanks and comments.
class Tokens {
 public:
  explicit Tokens(std::string_view text);

  std::size_t size() const { return tokens_.size(); }
  /// One without text beyond either end.
  const Token& operator[](std::size_t place) const {
    return place < size() ? tokens_[place] : nothing_;
  }
  /// The place of the bracket that closes the one at `opening`, or size().
  std::size_t closing_of(std::size_t opening) const;

  /// The functions outside classes.
  const std::vector<Definition>& definitions() const { return definitions_; }
  /// Where each of the other declarations there begins.
  const std::vector<std::size_t>& declarations() const { return declarations_; }
  /// If not, some branch of an #if opens or closes a block alone, and those two cannot be trusted.
  bool branches_are_balanced() const;

 private:
  void find_outline();

  std::vector<Token> tokens_;
  std::vector<Definition> definitions_;
  std::vector<std::size_t> declarations_;
  Token nothing_{{}, 0, 0};
};

}  // namespace throng::xmml::generator
