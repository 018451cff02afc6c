cmake_minimum_required(VERSION 3.16)
project(riskiest CXX)

find_package(gridrisk 0.1 REQUIRED)
add_executable(riskiest riskiest.cpp)
target_link_libraries(riskiest PRIVATE gridrisk::gridrisk)
