cmake_minimum_required(VERSION 3.20)
project(airchain CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# CI makes warnings fatal. A user's newer compiler must not fail the build with a new warning.
if(DEFINED ENV{AIRCHAIN_WERROR})
  set(AIRCHAIN_WERROR ON CACHE BOOL "Treat warnings as errors")
endif()
if(MSVC)
  add_compile_options(/W3 $<$<BOOL:${AIRCHAIN_WERROR}>:/WX>)
else()
  add_compile_options(-Wall -Wextra $<$<BOOL:${AIRCHAIN_WERROR}>:-Werror>)
endif()
set(AIRCHAIN_SANITIZE "" CACHE STRING "The sanitizers to build with, as -fsanitize takes them")
if(AIRCHAIN_SANITIZE)
  add_compile_options(-fsanitize=${AIRCHAIN_SANITIZE} -O1 -g1 -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${AIRCHAIN_SANITIZE})
endif()
if(WIN32)
  include(windows/settings.cmake)
endif()

find_package(Threads REQUIRED)

# Adds Highway to a target. Given its headers alone, common/highway_cpu.cpp stands in for the rest.
set(AIRCHAIN_HIGHWAY_HEADERS "" CACHE PATH "Highway's hwy folder, where its library is not built")
function(airchain_use_highway target)
  if(AIRCHAIN_HIGHWAY_HEADERS)
    # A copy keeps the folder's neighbours, which belong to another system, off the include path.
    file(COPY ${AIRCHAIN_HIGHWAY_HEADERS} DESTINATION ${PROJECT_BINARY_DIR}/include)
    target_include_directories(${target} SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/include)
    target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/common/highway_cpu.cpp)
  else()
    pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)
    target_link_libraries(${target} PRIVATE PkgConfig::HIGHWAY)
  endif()
endfunction()

# Windows has a DLL where other systems have a library. The empty expression keeps Visual Studio
# from adding a folder for the configuration.
function(airchain_place target folder)
  set_target_properties(${target} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder}
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder}$<0:>)
endfunction()

# One family of the shim: build/lib/libairchain_<family>.so, declared in include/<family>.h. The
# generated file makes the compiler confirm the struct layouts that the bindings assume.
function(airchain_library family)
  set(target airchain_${family})
  add_library(${target} SHARED ${ARGN} ${PROJECT_SOURCE_DIR}/generated/${family}_layout.cpp)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE Threads::Threads)
  airchain_place(${target} lib)
  # Deno closes its libraries as it ends, when their threads may still be running.
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    target_link_options(${target} PRIVATE -Wl,-z,nodelete)
  endif()
  if(AIRCHAIN_SANITIZE STREQUAL thread)
    target_link_libraries(${target} PRIVATE copies)
  endif()
endfunction()

set(AIRCHAIN_ONLY "" CACHE STRING "The folders to build, such as canvas;pixels, if not all")
find_package(PkgConfig REQUIRED)

# Every folder with a CMakeLists.txt is part of the build.
file(GLOB lists CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  if(NOT AIRCHAIN_ONLY OR folder IN_LIST AIRCHAIN_ONLY)
    add_subdirectory(${folder})
  endif()
endforeach()
