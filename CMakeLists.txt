cmake_minimum_required(VERSION 3.25)
project(gridrisk VERSION 0.1.0 DESCRIPTION "Hourly contingency risk for transmission grids" LANGUAGES C CXX)

option(GRIDRISK_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(GRIDRISK_BUILD_TESTS "Build the test suite" ON)
option(GRIDRISK_BUILD_BENCHMARKS "Build the baselines in bench/" OFF)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/FastStart.cmake)
include(cmake/Layers.cmake)
include(cmake/ReportPage.cmake)
include(cmake/RuleTables.cmake)

# In order: a layer sees the headers of those before it, and no others.
gridrisk_layer(core PUBLIC fmt::fmt)
gridrisk_layer(grid)
gridrisk_layer(io PRIVATE tomlplusplus::tomlplusplus OpenSSL::Crypto
  nlohmann_json::nlohmann_json Matio PkgConfig::ZIP PkgConfig::EXPAT PkgConfig::UCHARDET date::date-tz)
gridrisk_layer(numeric PRIVATE PkgConfig::PETSC MPI::MPI_CXX PkgConfig::CBC PkgConfig::CLP PkgConfig::HIGHWAY
  SuiteSparse Eigen3::Eigen)
gridrisk_layer(parallel PRIVATE MPI::MPI_CXX OpenMP::OpenMP_CXX PkgConfig::ISAL)
gridrisk_layer(flow)
gridrisk_layer(dispatch PRIVATE PkgConfig::HIGHWAY)
gridrisk_layer(commitment PRIVATE Eigen3::Eigen)
gridrisk_layer(risk)
gridrisk_layer(health PRIVATE Eigen3::Eigen)
gridrisk_layer(ageing)
gridrisk_layer(maintenance)
gridrisk_layer(outages PRIVATE Eigen3::Eigen)
gridrisk_layer(opf)
gridrisk_layer(dynamics PRIVATE SUNDIALS::idas SUNDIALS::sunlinsolklu SUNDIALS::nvecserial SuiteSparse)
gridrisk_layer(result PRIVATE PkgConfig::HDF5 PkgConfig::ISAL nlohmann_json::nlohmann_json)
gridrisk_layer(report PRIVATE nlohmann_json::nlohmann_json)
gridrisk_layer(study)
gridrisk_layer(engine PRIVATE Boost::context)
gridrisk_layer(commands PRIVATE nlohmann_json::nlohmann_json)

# This changes no value, and lets the compiler choose between numbers without a branch.
target_compile_options(gridrisk_dispatch PRIVATE -fno-trapping-math)
target_compile_options(gridrisk_risk PRIVATE -fno-trapping-math)
set_source_files_properties(src/gridrisk/core/version.cpp
  PROPERTIES COMPILE_DEFINITIONS GRIDRISK_VERSION="${PROJECT_VERSION}")
gridrisk_embed_rule_tables()
gridrisk_embed_report_page()

file(GLOB program_sources CONFIGURE_DEPENDS apps/*.cpp)
add_library(gridrisk_program OBJECT ${program_sources})
target_link_libraries(gridrisk_program PUBLIC gridrisk_commands PRIVATE CLI11::CLI11)
target_link_options(gridrisk_program INTERFACE LINKER:--build-id) # A journal names the build that wrote it.
add_executable(gridrisk)
target_link_libraries(gridrisk PRIVATE gridrisk_program)
gridrisk_fast_start(gridrisk)

include(cmake/Facade.cmake)
include(cmake/Install.cmake)

if(GRIDRISK_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(GRIDRISK_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
