pkg_check_modules(SDL2 REQUIRED IMPORTED_TARGET sdl2)
airchain_library(desktop window.cpp speaker.cpp)
target_link_libraries(airchain_desktop PRIVATE PkgConfig::SDL2)
