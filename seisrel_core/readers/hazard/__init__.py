"""Hazard curves as they are downloaded or typed: J-SHIS, OpenQuake, USGS, and plain tables.

A wrong number is worse than a refusal. So a file is read in steps, and each step may refuse:

1. `reading` tells JSON from a table, and finds the table's sheets or its separator.
2. Every curve that the file holds is listed, but its numbers are not yet read. `services` lists
   those of JSON, `table` those that run down columns, and `across` those that run along rows.
   `layout` finds a sheet's tables, and `rows` tells their curves apart. `headings` takes each
   heading apart, and keeps what is left over. `openquake` reads the text above a table.
3. `choice` applies the user's options. It keeps one curve for each measure, or lists the rivals.
4. `series` reads the cells of those curves. It refuses a heading with a number or word left over
   that could change them, unless an option settles it.
5. `curve` checks the numbers, and turns them into SI levels and yearly rates.
"""
