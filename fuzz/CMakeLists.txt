# A project of its own, for clang: only the parsers are compiled. fuzz/run.sh builds and runs it.
cmake_minimum_required(VERSION 3.25)
project(gridrisk_fuzz LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
find_package(date REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(tomlplusplus REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FORMATS REQUIRED IMPORTED_TARGET libzip expat uchardet)

cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH root)
file(GLOB_RECURSE parsers CONFIGURE_DEPENDS ${root}/src/gridrisk/*.cpp)
list(FILTER parsers INCLUDE REGEX
  "/gridrisk/(core|grid|io)/|/(machine_data|psse_dyr)\\.cpp$")
list(FILTER parsers EXCLUDE REGEX "/(mat_file|version)\\.cpp$")

add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow
  -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
add_library(parsers STATIC ${parsers} sample_network.cpp)
# Instrumenting the standard library's templates takes most of the time, so related files share one copy.
set_target_properties(parsers PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(group "/io/matlab/" "/io/matpower/" "/io/psse/" "/io/files/" "/io/tables/" "/io/series/")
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
  tomlplusplus::tomlplusplus PkgConfig::FORMATS date::date-tz)

foreach(name matlab psse tables study)
  add_executable(${name} ${name}_target.cpp)
  target_link_libraries(${name} PRIVATE parsers)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer,address,undefined)
endforeach()
