"""What people see: figure style, pages, notebook display, tables, and writing files."""
