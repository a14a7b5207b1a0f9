//! The analyses and reports behind sdtc's grammar commands.
