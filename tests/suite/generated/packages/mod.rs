//! The types of the Python package and of the npm package.

mod python;
mod types;
mod typescript;
