# cmake -S . -B build -Droutingmo_DIR="$(routingmo config --cmake-dir)" && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(embed C)
find_package(routingmo REQUIRED)
add_executable(embed embed.c)
target_link_libraries(embed routingmo::routingmo)
