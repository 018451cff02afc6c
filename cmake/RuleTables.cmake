# Builds the tables of data/rules into the program, so that it needs no file beside it.
function(gridrisk_embed_rule_tables)
  file(GLOB tables CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/data/rules/*.csv)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${tables})
  set(entries "")
  foreach(table IN LISTS tables)
    cmake_path(GET table STEM LAST_ONLY name)
    file(READ ${table} text)
    string(APPEND entries "{\"${name}\", R\"csv(${text})csv\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT generated/rule_tables.inc CONTENT "@entries@" @ONLY)
  set_source_files_properties(${PROJECT_SOURCE_DIR}/src/gridrisk/study/fleet/rule_table.cpp
    PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)
endfunction()
