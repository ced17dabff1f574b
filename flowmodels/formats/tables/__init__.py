"""Tables of cells in and out, whatever they are about: delimiters, sheets, headings and numerals."""
