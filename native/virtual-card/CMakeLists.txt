# The driver sits in a folder of its own, which other programs can put on their library path. It
# has no SONAME, or a search for Blackmagic's driver would find this one once it is loaded.
airchain_library(virtual_card entry_points.cpp entry_points_posix.cpp panel.cpp
                 rack.cpp modes.cpp cable.cpp feed.cpp pattern.cpp
                 signal.cpp blanking.cpp frame.cpp frame_parts.cpp tap.cpp keyer.cpp sound_queue.cpp output.cpp
                 output_clock.cpp input.cpp device.cpp settings.cpp profiles.cpp system_posix.cpp
                 tape.cpp deck.cpp deck_control.cpp deck_edit.cpp ../decklink/com/frames.cpp)
target_link_libraries(airchain_virtual_card PRIVATE airchain_pixels)
set_target_properties(airchain_virtual_card PROPERTIES
  OUTPUT_NAME DeckLinkAPI NO_SONAME ON BUILD_RPATH_USE_ORIGIN ON
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 13
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/virtual-card)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # Its threads may outlive whoever loaded it.
  target_link_options(airchain_virtual_card PRIVATE -Wl,-z,nodelete)
  target_link_libraries(airchain_virtual_card PRIVATE rt)
endif()
