# The program with the command that docs/contributing.md adds, built from that page's own text.
set(page ${PROJECT_SOURCE_DIR}/docs/contributing.md)
set(list ${PROJECT_SOURCE_DIR}/src/gridrisk/commands/commands.cpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page} ${list})
file(READ ${page} text)
string(REGEX MATCH "```cpp\n(#include[^`]*)```" found "${text}")
set(command "${CMAKE_MATCH_1}")
string(REGEX MATCH "```cpp\n(COMMAND[^`]*)```" found "${text}")
file(READ ${list} commands)
string(REPLACE "COMMAND(sweep)," "${CMAKE_MATCH_1}COMMAND(sweep)," commands "${commands}")
file(CONFIGURE OUTPUT example_command.cpp CONTENT "@command@" @ONLY)
file(CONFIGURE OUTPUT example_commands.cpp CONTENT "@commands@" @ONLY)

add_executable(gridrisk_example
  ${CMAKE_CURRENT_BINARY_DIR}/example_command.cpp ${CMAKE_CURRENT_BINARY_DIR}/example_commands.cpp)
target_link_libraries(gridrisk_example PRIVATE gridrisk_program)
set_target_properties(gridrisk_example PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

python_test("the contributing page's command needs no further code" example_test.py Example)
python_test("every dataset and key of --json is declared" declarations_test.py Declarations)
python_test("a point of a sweep equals the plain run of every command" jobs_test.py Sweeps)
python_test("check refuses what any command would refuse on reading" jobs_test.py Check)
python_test("a plan locks its result, and reads each input once" jobs_test.py Plan)
