# gridrisk_fast_start(TARGET)
#
# Debian's PETSc is built with Trilinos ML, whose libraries bind tens of thousands of their own symbols at start-up.
# The loader searches about a hundred libraries in order for each, and reaches these late unless the program names ML
# first. PETSc's pkg-config file says whether it has ML.
function(gridrisk_fast_start target)
  if(trilinos_ml IN_LIST PETSC_STATIC_LIBRARIES)
    find_library(TRILINOS_ML_LIBRARY trilinos_ml HINTS ${PETSC_STATIC_LIBRARY_DIRS} REQUIRED)
    target_link_options(${target} PRIVATE "LINKER:--push-state,--no-as-needed,${TRILINOS_ML_LIBRARY},--pop-state")
  endif()
endfunction()
