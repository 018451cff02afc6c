# A project of its own, for clang: only the parsers are compiled. fuzz/run.sh builds and runs it.
cmake_minimum_required(VERSION 3.25)
project(gridrisk_fuzz LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(tomlplusplus REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FORMATS REQUIRED IMPORTED_TARGET libzip expat uchardet)

cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH root)
set(patterns core/text core/time_label core/calendar_date grid/outage_names io/matlab/* io/matpower* io/psse/*
  io/psse_* io/workbook/* io/text_* io/table io/table_layout io/delimited_text io/number_marks io/date_column
  io/time* io/clock_changes io/series_hours io/profile_* io/cost_table io/change_table io/element_* io/named_row
  io/sha256 io/settings io/toml_* io/json_document dynamics/machine_data)
list(TRANSFORM patterns REPLACE "(.+)" "${root}/src/gridrisk/\\1.cpp")
file(GLOB parsers CONFIGURE_DEPENDS ${patterns})
list(FILTER parsers EXCLUDE REGEX "matlab/mat_|matpower_writer")

add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow
  -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
add_library(parsers STATIC ${parsers} sample_network.cpp)
# Instrumenting the standard library's templates takes most of the time, so related files share one copy.
set_target_properties(parsers PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(group "/matlab/|/matpower" "/psse/" "/psse_" "/(workbook/|text_)" "/io/(table|time|series|profile|number)"
    "/(settings|toml_|sha256)")
  set(members ${parsers})
  list(FILTER members INCLUDE REGEX "${group}")
  string(MAKE_C_IDENTIFIER "${group}" name)
  set_source_files_properties(${members} PROPERTIES UNITY_GROUP ${name})
endforeach()
target_precompile_headers(parsers PRIVATE <algorithm> <cmath> <complex> <filesystem> <functional> <map> <span>
  <unordered_map> <vector> <fmt/core.h>)
target_include_directories(parsers PUBLIC ${root}/src ${root}/tests)
target_compile_definitions(parsers PUBLIC GRIDRISK_SAMPLES="${root}/tests/data/formats")
target_link_libraries(parsers PUBLIC fmt::fmt nlohmann_json::nlohmann_json OpenSSL::Crypto
  tomlplusplus::tomlplusplus PkgConfig::FORMATS)

foreach(name matlab psse tables study)
  add_executable(${name} ${name}_target.cpp)
  target_link_libraries(${name} PRIVATE parsers)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer,address,undefined)
endforeach()
