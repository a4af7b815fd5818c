mod cases;
mod engine;
pub(crate) mod plain;
pub(crate) mod tracked;
