# The toolchain file that builds for Windows on Debian.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

# Debian has no FFmpeg, SDL2 or Highway for MinGW, but Highway's headers suit any system.
set(AIRCHAIN_WITHOUT "codec;desktop" CACHE STRING "")
set(AIRCHAIN_HIGHWAY_HEADERS /usr/include/hwy CACHE PATH "")
set(AIRCHAIN_WINDOWS_TESTS ON CACHE BOOL "")
