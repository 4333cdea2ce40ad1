"""What a reader sees of an assessment: the verdict, cautions, tables, figures and report."""
