// XR_META_tile_properties_hint
#include "modules.h"
#include "openxr/session.h"

namespace tilekit::openxr {
namespace {

XrTilePropertiesMETA Properties(const js::In& tile) {
  const js::In size = tile["tileSize"];
  const js::In apron = tile["apronSize"];
  const js::In origin = tile["origin"];
  auto properties = Make<XrTilePropertiesMETA>(XR_TYPE_TILE_PROPERTIES_META);
  properties.tileDimensions = {size["width"].i32(), size["height"].i32(), size["depth"].i32()};
  properties.apronDimensions = {apron["width"].i32(), apron["height"].i32()};
  properties.origin = {origin["x"].i32(), origin["y"].i32()};
  return properties;
}

// Takes the session and the tiles, and gives the success code.
js::Out SetTilePropertiesHint(const js::Call& call) {
  const auto session = call[0].object<Session>();
  const auto properties = call[1].map(Properties);
  auto hint = Make<XrTilePropertiesHintMETA>(XR_TYPE_TILE_PROPERTIES_HINT_META);
  hint.propertiesCount = static_cast<uint32_t>(properties.size());
  hint.properties = properties.empty() ? nullptr : properties.data();
  return call.number(XR_TRY(*session->instance, xrSetTilePropertiesHintMETA, session->handle, &hint));
}

}  // namespace

void ExportTilePropertiesHint(js::Exports& exports) {
  exports.add("xrSetTilePropertiesHintMETA", SetTilePropertiesHint);
}

}  // namespace tilekit::openxr
