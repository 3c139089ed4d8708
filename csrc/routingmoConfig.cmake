# For find_package(routingmo), with -Droutingmo_DIR=$(routingmo config --cmake-dir).
if(NOT TARGET routingmo::routingmo)
  add_library(routingmo::routingmo SHARED IMPORTED)
  set_target_properties(routingmo::routingmo PROPERTIES
    IMPORTED_LOCATION "${CMAKE_CURRENT_LIST_DIR}/libroutingmo.so"
    INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_LIST_DIR}/../include")
endif()
