"""A stock of piers from a spreadsheet, ranked by risk."""
