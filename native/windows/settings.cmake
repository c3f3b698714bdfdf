# What every target needs on Windows, with MSVC or with MinGW.
if(NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  message(FATAL_ERROR "Airchain, like Deno, is 64-bit only. Choose an x64 compiler.")
endif()

set(CMAKE_SHARED_LIBRARY_PREFIX "")
add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN UNICODE _WIN32_WINNT=0x0A00 _USE_MATH_DEFINES)

if(MSVC)
  # Messages hold UTF-8. The warnings are about narrowing, which GCC's -Wall leaves alone too.
  add_compile_options(/utf-8 /permissive- /bigobj /wd4244 /wd4267)
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
else()
  # No C++ object crosses between the DLLs, so each holds its own runtime and needs no other file.
  add_link_options(-static)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC spills AVX registers with aligned moves to a stack that it can't align (GCC bug 54412).
    add_compile_options(-Wa,-muse-unaligned-vector-move)
  endif()
endif()

# Adds files that include windows.h, whose macros must not reach the others in a unity build.
function(airchain_windows_sources target)
  target_sources(${target} PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
