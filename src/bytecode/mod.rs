//! The stored form of programs: instructions, functions and binary chunks.
