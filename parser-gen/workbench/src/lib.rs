//! The analyses and reports behind sdtc's grammar commands.

pub mod attributes;
pub mod page;
