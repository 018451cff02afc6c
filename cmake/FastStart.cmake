# gridrisk_fast_start(TARGET)
#
# Debian's PETSc is built with Trilinos ML, as its pkg-config file says. ML and the Trilinos libraries beside it bind
# tens of thousands of their own symbols at start-up. The loader searches about a hundred libraries in order for each,
# and reaches these late. Naming them first makes every run start a fifth sooner.
function(gridrisk_fast_start target)
  if(NOT trilinos_ml IN_LIST PETSC_STATIC_LIBRARIES)
    return()
  endif()
  find_library(TRILINOS_ML_LIBRARY trilinos_ml HINTS ${PETSC_STATIC_LIBRARY_DIRS} REQUIRED)
  file(REAL_PATH ${TRILINOS_ML_LIBRARY} ml)
  foreach(name teuchosparameterlist teuchoscore epetra ifpack epetraext teuchoscomm ml amesos aztecoo)
    string(REPLACE "libtrilinos_ml." "libtrilinos_${name}." library ${ml})
    if(EXISTS ${library})
      target_link_options(${target} PRIVATE "LINKER:--push-state,--no-as-needed,${library},--pop-state")
    endif()
  endforeach()
endfunction()
