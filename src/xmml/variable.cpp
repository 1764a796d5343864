#include <throng/xmml/variable.hpp>

namespace throng::xmml {

Number Variable::get(const void* values, Index i) const {
  Number number = 0;
  detail::with_type_of({{}, {}, kind, bytes, 0, 0}, [&]<class T>(T value) {
    std::memcpy(&value, static_cast<const char*>(values) + std::int64_t{i} * bytes, sizeof(T));
    number = exact_number(value);
  });
  return number;
}

void Variable::set(void* values, Index i, Number number) const {
  detail::with_type_of({{}, {}, kind, bytes, 0, 0}, [&]<class T>(T /*type*/) {
    const auto value = static_cast<T>(number);
    std::memcpy(static_cast<char*>(values) + std::int64_t{i} * bytes, &value, sizeof(T));
  });
}

}  // namespace throng::xmml
