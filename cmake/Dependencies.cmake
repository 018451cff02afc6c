set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
set(Boost_USE_STATIC_LIBS ON)
find_package(Boost REQUIRED COMPONENTS context)
find_package(CLI11 REQUIRED)
find_package(date REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(SUNDIALS REQUIRED)

# Eigen's own vector code fuses multiply-adds where it can, and it sizes its blocks by the processor's caches and the
# number of threads. Each would make the rounding depend on the machine.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
target_compile_definitions(Eigen3::Eigen INTERFACE EIGEN_DONT_VECTORIZE EIGEN_NO_CPUID EIGEN_DONT_PARALLELIZE)

find_path(SUITESPARSE_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
add_library(SuiteSparse INTERFACE IMPORTED)
target_include_directories(SuiteSparse INTERFACE ${SUITESPARSE_INCLUDE_DIR})
foreach(name klu amd)
  find_library(SUITESPARSE_${name} ${name} REQUIRED)
  target_link_libraries(SuiteSparse INTERFACE ${SUITESPARSE_${name}})
endforeach()

find_package(PkgConfig REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc)
pkg_check_modules(CLP REQUIRED IMPORTED_TARGET clp)
pkg_check_modules(CBC REQUIRED IMPORTED_TARGET cbc)
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)
pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat)
pkg_check_modules(UCHARDET REQUIRED IMPORTED_TARGET uchardet)
# PETSc links the MPI build of HDF5, and one process cannot hold two builds.
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-openmpi hdf5)

# The shared matio would bring the serial build of HDF5 with it. The archive takes the build above.
find_package(ZLIB REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY NAMES libmatio.a matio REQUIRED)
add_library(Matio UNKNOWN IMPORTED)
set_target_properties(Matio PROPERTIES IMPORTED_LOCATION ${MATIO_LIBRARY})
target_include_directories(Matio INTERFACE ${MATIO_INCLUDE_DIR})
target_link_libraries(Matio INTERFACE PkgConfig::HDF5 ZLIB::ZLIB)
