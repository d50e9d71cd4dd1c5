"""What search, proof and timetable stand on: the case as arrays, compiled kernels, and the clock."""
