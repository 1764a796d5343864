// What can be told of a source's variables from its tokens alone.
#pragma once

#include "c_tokens.hpp"

namespace throng::xmml::generator {

/// Those that the declaration at `begin` defines, unless they are const; each with whether passing
/// it to a function may change it, as for an array or a random engine.
std::vector<std::pair<std::string_view, bool>> variables_in(const Tokens& tokens,
                                                            std::size_t begin);

/// Whether the name at `place`, or an element or member of it, is assigned to or has its address
/// taken.
bool may_change(const Tokens& tokens, std::size_t place);

}  // namespace throng::xmml::generator
