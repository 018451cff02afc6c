include(CMakePackageConfigHelpers)

# On a cluster the libraries come from modules, and must still be found when those are not loaded.
set_target_properties(gridrisk gridrisk_facade PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS gridrisk)
install(TARGETS gridrisk_facade EXPORT gridrisk)
install(DIRECTORY include/ TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gridrisk)
install(EXPORT gridrisk NAMESPACE gridrisk:: FILE gridrisk-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(gridrisk-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/gridrisk-config-version.cmake DESTINATION ${package_folder})

install(DIRECTORY configs data DESTINATION ${CMAKE_INSTALL_DATADIR}/gridrisk PATTERN *.h5 EXCLUDE)
install(DIRECTORY scripts/slurm DESTINATION ${CMAKE_INSTALL_DATADIR}/gridrisk USE_SOURCE_PERMISSIONS)
install(FILES packaging/completion.bash RENAME gridrisk
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md CHANGELOG.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gridrisk developers")
set(CPACK_PACKAGE_DESCRIPTION
  "Finds what every outage would cost in every hour of the year, which assets
to maintain and when, and how to keep the grid secure meanwhile.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, tzdata")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON) # Which also has dpkg run ldconfig.
include(CPack)
