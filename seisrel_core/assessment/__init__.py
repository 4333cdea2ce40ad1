"""The assessment of a reader's own pier: its file, results, figures and report."""
