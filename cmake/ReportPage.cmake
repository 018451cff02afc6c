# Builds the report's page, style and script into the program as one text.
#
# The scripts are written as modules, but a page that opens from a file cannot import. So they are joined without their
# import and export words, main.js last, and no two may declare the same name.
function(gridrisk_embed_report_page)
  set(web ${PROJECT_SOURCE_DIR}/src/gridrisk/report/web)
  file(GLOB_RECURSE modules CONFIGURE_DEPENDS ${web}/*.js)
  list(REMOVE_ITEM modules ${web}/main.js)
  list(APPEND modules ${web}/main.js)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${modules} ${web}/page.html ${web}/style.css)

  set(script "")
  foreach(module IN LISTS modules)
    file(READ ${module} text)
    string(REGEX REPLACE "\nimport [^;]*;" "" text "\n${text}")
    string(REPLACE "\nexport " "\n" text "${text}")
    string(APPEND script "${text}")
  endforeach()
  file(READ ${web}/style.css style)
  file(READ ${web}/page.html page)
  string(REPLACE "/* style */" "${style}" page "${page}")
  string(REPLACE "/* script */" "${script}" page "${page}")
  file(CONFIGURE OUTPUT generated/report_page.inc CONTENT "R\"page(@page@)page\"\n" @ONLY)
  set_source_files_properties(${PROJECT_SOURCE_DIR}/src/gridrisk/report/report_page.cpp
    PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)
endfunction()
