#include "vehicle_classes.hpp"

#include <algorithm>

namespace throng::detail {

const VehicleClass* vehicle_class_named(std::string_view name) {
  constexpr auto car = [](float length) {
    return Demand::VehicleType{2.6F, 4.5F, 1, 2.5F, length, 55.56F};
  };
  static constexpr VehicleClass classes[] = {
      {"passenger", car(5)},
      {"private", car(5)},
      {"authority", car(5)},
      {"army", car(5)},
      {"vip", car(5)},
      {"hov", car(5)},
      {"taxi", car(5)},
      {"evehicle", car(5)},
      {"custom1", car(5)},
      {"custom2", car(5)},
      {"ignoring", car(5)},
      {"cable_car", car(5)},
      {"delivery", car(6.5F)},
      {"emergency", car(6.5F)},
      {"container", car(6.096F)},
      {"aircraft", car(72.7F)},
      {"drone", car(0.5F)},
      {"truck", {1.3F, 4, 1, 2.5F, 7.1F, 36.11F}},
      {"trailer", {1.1F, 4, 1, 2.5F, 16.5F, 36.11F}},
      {"bus", {1.2F, 4, 1, 2.5F, 12, 27.78F}},
      {"coach", {2, 4, 1, 2.5F, 14, 27.78F}},
      {"motorcycle", {6, 10, 1, 2.5F, 2.2F, 55.56F}},
      {"moped", {1.1F, 7, 1, 2.5F, 2.1F, 16.67F}},
      {"bicycle", {1.2F, 3, 1, 0.5F, 1.6F, 13.89F}, 5.56F},
      {"scooter", {1.2F, 3, 1, 0.5F, 1.2F, 6.94F}, 5.56F},
      {"pedestrian", {1.5F, 2, 1, 0.25F, 0.215F, 10.44F}, 1.39F},
      {"wheelchair", {1.5F, 2, 1, 0.5F, 1.2F, 8.33F}, 1.39F},
      {"tram", {1, 3, 1, 2.5F, 22, 22.22F}},
      {"subway", {2.6F, 4.5F, 1, 5, 109.5F, 27.78F}},
      {"rail_urban", {1, 3, 1, 5, 109.5F, 27.78F}},
      {"rail", {0.25F, 1.3F, 1, 5, 135, 44.44F}},
      {"rail_electric", {0.5F, 1.3F, 1, 5, 200, 61.11F}},
      {"rail_fast", {0.5F, 1.3F, 1, 5, 200, 91.67F}},
      {"ship", {0.1F, 0.15F, 1, 2.5F, 17, 4.124F}}};
  constexpr std::pair<std::string_view, std::string_view> former_names[] = {
      {"public_emergency", "emergency"},
      {"public_authority", "authority"},
      {"public_army", "army"},
      {"public_transport", "bus"},
      {"transport", "truck"},
      {"lightrail", "tram"},
      {"cityrail", "rail_urban"},
      {"rail_slow", "rail"}};
  for (const auto& [former, present] : former_names) name = name == former ? present : name;
  const auto* found = std::find_if(std::begin(classes), std::end(classes),
                                   [&](const auto& each) { return each.name == name; });
  return found == std::end(classes) ? nullptr : found;
}

}  // namespace throng::detail
