//! The ways in to the library.

/// A way in to the library. Each spells settings in its own way, and some lack a few.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrontEnd {
    /// The library and the project file: `max_memory`.
    #[default]
    Rust,
    /// The command: `--max-memory`.
    Command,
    /// The Python package: `max_memory=`.
    Python,
    /// The npm package: `maxMemory`.
    JavaScript,
    /// The address of a picture on the live page, which has no say over files and limits. Hints
    /// name the flags that its server can be started with.
    LivePage,
    /// The playground, whose visitors can set nothing by name.
    Playground,
}
