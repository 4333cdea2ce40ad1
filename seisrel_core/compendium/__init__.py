"""The papers: published values, findings, the batch run and the report."""
