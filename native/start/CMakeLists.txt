if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  airchain_library(start load_ahead.cpp ../common/wide_heap.cpp)
  # It needs the C library alone, so that it loads at once.
  target_link_options(airchain_start PRIVATE -Wl,--as-needed)
  target_link_libraries(airchain_start PRIVATE ${CMAKE_DL_LIBS})
endif()
