airchain_library(pixels adjust.cpp memory.cpp compose.cpp filter.cpp colour.cpp formats.cpp layer.cpp
                 workers.cpp kernels.cpp kernels_scalar.cpp kernels_vector.cpp)
airchain_use_highway(airchain_pixels)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_sources(airchain_pixels PRIVATE pages_linux.cpp)
else()
  target_sources(airchain_pixels PRIVATE pages_portable.cpp)
endif()
