# The program through which tests/windows drives the DLLs, since Wine can't run Deno.
option(AIRCHAIN_WINDOWS_TESTS "Build the program that tests/windows runs" OFF)
if(NOT AIRCHAIN_WINDOWS_TESTS)
  return()
endif()

add_executable(puppet puppet/main.cpp puppet/canvas.cpp puppet/com.cpp puppet/decklink.cpp
               puppet/pixels.cpp)
target_include_directories(puppet PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(puppet PRIVATE d2d1 d3d11 ole32 oleaut32 Threads::Threads)
set_target_properties(puppet PROPERTIES UNITY_BUILD ON)
airchain_place(puppet bin)

# There is no FFmpeg to link with, but the host's headers show whether the codec family compiles.
pkg_get_variable(ffmpeg libavcodec includedir)
file(GLOB headers ${ffmpeg}/libav* ${ffmpeg}/libsw*)
file(COPY ${headers} DESTINATION ffmpeg)
file(GLOB sources CONFIGURE_DEPENDS ../codec/*.cpp)
add_library(codec_check OBJECT ${sources})
target_compile_options(codec_check PRIVATE -O0)
target_include_directories(codec_check PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(codec_check SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/ffmpeg)
