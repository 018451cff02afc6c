find_package(Catch2 2 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX /package/consumer/)
set(GRIDRISK_TEST_FILES "." CACHE STRING "Build only the test files whose path matches this regular expression")
list(FILTER sources INCLUDE REGEX "/support/|${GRIDRISK_TEST_FILES}")
add_executable(gridrisk_tests ${sources})
target_include_directories(gridrisk_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(gridrisk_tests PRIVATE gridrisk_commands gridrisk_facade Catch2::Catch2 nlohmann_json::nlohmann_json)
# The code under test is optimised in its own libraries; optimising the assertions only slows the build.
target_compile_options(gridrisk_tests PRIVATE -O0)
set_source_files_properties(support/sandbox.cpp
  PROPERTIES COMPILE_DEFINITIONS GRIDRISK_EXECUTABLE="$<TARGET_FILE:gridrisk>")
set_source_files_properties(support/fault_case.cpp
  PROPERTIES COMPILE_DEFINITIONS GRIDRISK_FAULT_CASES="${CMAKE_CURRENT_SOURCE_DIR}/data/faults")
set_source_files_properties(opf/scopf_test.cpp outages/six_bus.cpp
  PROPERTIES COMPILE_DEFINITIONS GRIDRISK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_source_files_properties(study/earlier_release_test.cpp
  PROPERTIES COMPILE_DEFINITIONS GRIDRISK_FIRST_RELEASE="${CMAKE_CURRENT_SOURCE_DIR}/data/release_0.1")
add_dependencies(gridrisk_tests gridrisk)

include(Catch)
catch_discover_tests(gridrisk_tests PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:")

# The first python3 on the path is often not the one that the system's packages were installed for.
function(has_scipy result candidate)
  execute_process(COMMAND ${candidate} -c "import scipy" RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(GRIDRISK_PYTHON python3 HINTS /usr/bin VALIDATOR has_scipy)

# One unittest class of a script in the calling folder.
function(python_test name script case)
  add_test(NAME ${name} COMMAND ${GRIDRISK_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${case})
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:"
    ENVIRONMENT "GRIDRISK_PROGRAM=$<TARGET_FILE:gridrisk>;OMPI_MCA_btl=self,vader")
  if(NOT GRIDRISK_PYTHON)
    set_tests_properties(${name} PROPERTIES DISABLED ON)
  endif()
endfunction()

add_subdirectory(commitment)
add_subdirectory(demo)
add_subdirectory(engine)
add_subdirectory(cluster)
add_subdirectory(package)
add_subdirectory(plan)
add_subdirectory(report)

set(samples GRIDRISK_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/data/formats")
set_source_files_properties(support/format_samples.cpp PROPERTIES COMPILE_DEFINITIONS ${samples})
# fuzz/ has a build of its own. This one is for the lint.
file(GLOB fuzz_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/fuzz/*.cpp)
add_library(gridrisk_fuzz_targets OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
target_include_directories(gridrisk_fuzz_targets PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(gridrisk_fuzz_targets PRIVATE ${samples})
target_link_libraries(gridrisk_fuzz_targets PRIVATE gridrisk_commands)
