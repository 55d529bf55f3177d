"""Results in, cards of plotly figures and tables out. Shared by the pages and the exports."""
