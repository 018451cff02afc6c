file(GLOB sources CONFIGURE_DEPENDS baseline/*.cpp)
add_executable(risk_baseline ${sources})
target_include_directories(risk_baseline PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(risk_baseline PRIVATE gridrisk_commands PkgConfig::CLP SuiteSparse CLI11::CLI11
                                            nlohmann_json::nlohmann_json)
# Unlike the product, the baseline is tuned to the processor that builds it, and may round as that one likes.
target_compile_options(risk_baseline PRIVATE -O3 -march=native -ffp-contract=fast -fno-trapping-math -fopenmp-simd)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  target_compile_options(risk_baseline PRIVATE -mprefer-vector-width=512)
endif()
# Reading arguments and printing take no time worth measuring, but their libraries are slow to optimise.
set_source_files_properties(baseline/main.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_executable(linear_algebra linear_algebra.cpp)
target_link_libraries(linear_algebra PRIVATE gridrisk_commands PkgConfig::PETSC MPI::MPI_CXX SuiteSparse Eigen3::Eigen)

add_executable(mps_digits mps_digits.cpp)
target_link_libraries(mps_digits PRIVATE gridrisk_numeric PkgConfig::CLP)

add_executable(commitment_baseline commitment_baseline.cpp)
target_link_libraries(commitment_baseline PRIVATE gridrisk_commands PkgConfig::CBC)

add_executable(dual_simplexes dual_simplexes.cpp)
target_link_libraries(dual_simplexes PRIVATE gridrisk_commands)

add_executable(screen_limits screen_limits.cpp)
target_link_libraries(screen_limits PRIVATE gridrisk_commands)
# The machine's limits are measured with all that this processor has.
target_compile_options(screen_limits PRIVATE -march=native -ffp-contract=fast)

pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
add_executable(io_peers io_peers.cpp)
target_link_libraries(io_peers PRIVATE gridrisk_result PkgConfig::HDF5 PkgConfig::ISAL PkgConfig::DEFLATE MPI::MPI_CXX date::date)
