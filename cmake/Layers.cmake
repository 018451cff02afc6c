# gridrisk_layer(NAME [PUBLIC libraries...] [PRIVATE libraries...])
#
# Makes src/gridrisk/NAME the library gridrisk_NAME, on top of the layer declared before it. Each layer has an
# include root of its own that holds a link to its folder alone, so an include from a later layer does not compile.
function(gridrisk_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "PUBLIC;PRIVATE")
  set(folder ${PROJECT_SOURCE_DIR}/src/gridrisk/${name})
  set(root ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${root}/gridrisk)
  file(CREATE_LINK ${folder} ${root}/gridrisk/${name} SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.hpp)
  add_library(gridrisk_${name} STATIC ${sources} ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
  set_target_properties(gridrisk_${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_include_directories(gridrisk_${name} PUBLIC ${root})
  target_link_libraries(gridrisk_${name} PUBLIC ${GRIDRISK_TOP_LAYER} ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  set(GRIDRISK_TOP_LAYER gridrisk_${name} PARENT_SCOPE)
endfunction()
