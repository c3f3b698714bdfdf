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
add_compile_options(-Wall -Wextra $<$<BOOL:${AIRCHAIN_WERROR}>:-Werror>)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# One family of the shim: build/lib/libairchain_<family>.so, declared in include/<family>.h. The
# generated file makes the compiler confirm the struct layouts that the bindings assume.
function(airchain_library family)
  set(target airchain_${family})
  add_library(${target} SHARED ${ARGN} ${PROJECT_SOURCE_DIR}/generated/${family}_layout.cpp)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE Threads::Threads)
  set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
endfunction()

# Every folder with a CMakeLists.txt is part of the build.
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
