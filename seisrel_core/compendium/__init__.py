"""Published values, the scorecard, figures, the batch run and the command line."""
