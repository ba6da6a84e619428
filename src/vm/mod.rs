//! Frames, calls, dispatch, metamethods, errors, coroutines and hooks.

pub mod pad;
