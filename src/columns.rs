//! Formulas over columns.
