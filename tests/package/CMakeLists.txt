# Built here too, so that it is linted.
add_executable(facade_example consumer/riskiest.cpp)
target_link_libraries(facade_example PRIVATE gridrisk::gridrisk)

python_test("an installation works outside the checkout" install_test.py Installed)
python_test("the Debian package holds a working installation" install_test.py Packaged)
python_test("no two types share a name" names_test.py Names)
python_test("no two folders include each other" names_test.py Folders)
