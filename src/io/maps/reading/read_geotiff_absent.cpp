// Stands in for read_geotiff.cpp in a build without libtiff.
#ifdef THRONG_WITHOUT_TIFF

#include "read_map.hpp"

namespace throng::detail {

void read_geotiff(RawMap& map, const MapLegend& /*legend*/) {
  throw map_error(map, 0,
                  "this build cannot read a TIFF, since it has no libtiff; install that and build "
                  "again, or convert the map to .asc");
}

}  // namespace throng::detail

#endif
