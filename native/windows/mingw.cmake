# The toolchain file that builds for Windows on Debian.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

# Debian has none of our dependencies for MinGW, but Highway's headers suit any system.
set(AIRCHAIN_ONLY "canvas;decklink;pixels;virtual-card;windows" CACHE STRING "")
set(AIRCHAIN_HIGHWAY_HEADERS /usr/include/hwy CACHE PATH "")
set(AIRCHAIN_WINDOWS_TESTS ON CACHE BOOL "")
