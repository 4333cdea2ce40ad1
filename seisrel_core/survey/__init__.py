"""The spectra of users' records: tables, figures, and long runs that can resume."""
