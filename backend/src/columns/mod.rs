//! Vector code for formulas over columns.
