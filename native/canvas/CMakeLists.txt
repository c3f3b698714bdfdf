# What is here serves every painter. One back end adds the functions that backend.h declares.
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)
airchain_library(canvas api.cpp blur.cpp geometry.cpp list.cpp saved.cpp sprites.cpp tiles.cpp)
target_link_libraries(airchain_canvas PRIVATE PkgConfig::HIGHWAY)

pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET pangocairo pangofc fontconfig harfbuzz
                  gdk-pixbuf-2.0 libwebp)
target_sources(airchain_canvas PRIVATE cairo/fonts.cpp cairo/glyphs.cpp cairo/images.cpp
               cairo/painter.cpp cairo/source.cpp cairo/text.cpp)
target_link_libraries(airchain_canvas PRIVATE PkgConfig::CAIRO)
# GLib's types can't be registered twice, so the library stays when a worker that loaded it ends.
target_link_options(airchain_canvas PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,nodelete>)
