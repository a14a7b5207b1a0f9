//! Object files and executables.
