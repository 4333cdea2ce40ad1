"""Plain tables of samples, in text or CSV, which follow no standard.

Every number must turn out to be a sample, a time, a row number or a header value. Where two
readings fit, the table is refused, and the error names the options that settle it.

`read_table`, in `table`, takes these steps. Code outside this package needs nothing else.

1. `cutting` keeps the lines and columns that the options select, and empties cells of remarks.
2. `sections` parts the lines into blocks of numbers, each with the header above it.
   `one_section` reads each, and `bare_header` tells header values without words, such as
   `2688 0.02`, from the samples.
3. `headings` parts each header into a title and a heading for each column.
4. `columns` gives each column a role (times, row numbers or samples), and finds whether the
   samples run along the rows or down the columns. That gives one `Series` for each record.
5. `meaning` settles each series' count, quantity, unit, step, depth and direction, from its
   heading, the options, and what `statements` finds in the title.

All steps keep the file's line numbers, for messages, and append their warnings to `notes`.
"""

from seisrel_core.readers.formats.plain.table import read as read_table

__all__ = ["read_table"]
