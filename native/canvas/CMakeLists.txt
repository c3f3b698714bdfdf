# What is here serves every painter. One back end adds the functions that backend.h declares.
airchain_library(canvas api.cpp blur.cpp geometry.cpp list.cpp saved.cpp tiles.cpp)

if(WIN32)
  target_sources(airchain_canvas PRIVATE direct2d/brushes.cpp direct2d/device.cpp direct2d/fonts.cpp
                 direct2d/images.cpp direct2d/layout.cpp direct2d/painter.cpp direct2d/shapes.cpp direct2d/sprites.cpp
                 direct2d/text.cpp)
  target_link_libraries(airchain_canvas PRIVATE d2d1 d3d11 dwrite dxguid ole32 windowscodecs)
  # Windows' headers take far longer to compile than these files do.
  target_precompile_headers(airchain_canvas PRIVATE direct2d/system.h)
  return()
endif()

airchain_use_highway(airchain_canvas)
pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET pangocairo pangofc fontconfig harfbuzz
                  gdk-pixbuf-2.0 libwebp)
target_sources(airchain_canvas PRIVATE cairo/fonts.cpp cairo/glyphs.cpp cairo/images.cpp
               cairo/painter.cpp cairo/source.cpp cairo/text.cpp sprites.cpp)
target_link_libraries(airchain_canvas PRIVATE PkgConfig::CAIRO)
# GLib's types can't be registered twice, so the library stays when a worker that loaded it ends.
target_link_options(airchain_canvas PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,nodelete>)
