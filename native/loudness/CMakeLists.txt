pkg_check_modules(EBUR128 REQUIRED IMPORTED_TARGET libebur128)
airchain_library(loudness meter.cpp)
target_link_libraries(airchain_loudness PRIVATE PkgConfig::EBUR128)
