pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)
airchain_library(pixels adjust.cpp memory.cpp compose.cpp filter.cpp colour.cpp formats.cpp layer.cpp
                 workers.cpp kernels.cpp kernels_scalar.cpp kernels_vector.cpp)
target_link_libraries(airchain_pixels PRIVATE PkgConfig::HIGHWAY)
