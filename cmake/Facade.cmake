# The public library. It holds only what reads a result and starts the program, and hides even that, so that a project
# which links it needs none of the engine's headers or libraries.
include(GNUInstallDirs)

file(GLOB facade_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/facade/*.cpp)
add_library(gridrisk_facade SHARED ${facade_sources}
  src/gridrisk/core/text.cpp src/gridrisk/result/hdf5_handle.cpp src/gridrisk/result/result_reader.cpp
  src/gridrisk/result/result_attributes.cpp src/gridrisk/result/fletcher32.cpp)
add_library(gridrisk::gridrisk ALIAS gridrisk_facade)
add_dependencies(gridrisk_facade gridrisk)
set_target_properties(gridrisk_facade PROPERTIES
  OUTPUT_NAME gridrisk EXPORT_NAME gridrisk SOVERSION 1 CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

file(RELATIVE_PATH program_folder ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_BINDIR})
set_source_files_properties(src/facade/study_file.cpp
  PROPERTIES COMPILE_DEFINITIONS GRIDRISK_PROGRAM_FOLDER="${program_folder}")
target_include_directories(gridrisk_facade
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_features(gridrisk_facade PUBLIC cxx_std_17)
target_link_libraries(gridrisk_facade PRIVATE fmt::fmt PkgConfig::HDF5 MPI::MPI_CXX ${CMAKE_DL_LIBS})
target_link_options(gridrisk_facade PRIVATE LINKER:--no-undefined)
