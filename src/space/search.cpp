#include <throng/space/detail/search.hpp>

namespace throng::detail {

#ifndef THRONG_DETAIL_DEVICE_PASS
template class Search<float, 2, CpuTraits>;
template class Search<float, 3, CpuTraits>;
template class Search<double, 2, CpuTraits>;
template class Search<double, 3, CpuTraits>;
#endif

}  // namespace throng::detail
