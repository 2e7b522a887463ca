"""From rows to rankings, figures, tables and one HTML page."""
