"""The page where users edit their technologies."""
