if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  airchain_library(start load_ahead.cpp ../common/wide_heap.cpp)
  # It needs the C library alone, so that it loads at once.
  target_link_options(airchain_start PRIVATE -Wl,--as-needed)
  target_link_libraries(airchain_start PRIVATE ${CMAKE_DL_LIBS})

  # The other libraries that FFmpeg's name. If they change after the build, only time is lost.
  pkg_check_modules(NEEDY libavcodec libavformat libavutil)
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${NEEDY_LINK_LIBRARIES}
                  OUTPUT_VARIABLE headers ERROR_QUIET)
  string(REGEX MATCHALL "NEEDED +lib[A-Za-z0-9_.+-]+" needs "${headers}")
  list(FILTER needs EXCLUDE REGEX " lib(av(codec|format|util)|swresample)\\.")
  list(REMOVE_DUPLICATES needs)
  list(TRANSFORM needs REPLACE "NEEDED +(.*)" "\"\\1\",")
  list(JOIN needs "" needs)
  target_compile_definitions(airchain_start PRIVATE "AIRCHAIN_FFMPEG_NEEDS=${needs}")
endif()
