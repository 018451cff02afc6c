#pragma once

namespace gridrisk {

/// Whether mpirun or srun started this process.
bool started_by_launcher();

/// Spares Open MPI the search for networks that a launch on one node cannot use, through its MCA environment
/// variables. None that is set already is changed. It comes before `MPI_Init`.
void choose_launch_settings();

/// Throws `InputError` if Slurm has several tasks for a process that is not one rank among others. Each copy
/// would do the whole job, or one would while the other tasks' cores stand idle.
void refuse_lone_rank_among_slurm_tasks();

// What a rank starts inherits the launcher's variables, and so looks like that rank. But MPI gives each
// rank's place to one process, once. A wrapper such as `time` or a job script passes its place on; an MPI
// program does not.

/// Whether the launcher's variables came through another process.
bool is_child_of_rank();

/// For such a child. Takes the rank's place if there are other ranks to work with, and no process has had it.
bool take_place_of_rank();

/// Drops the launcher's variables, so that this process runs alone.
void leave_launch();

} // namespace gridrisk
